// Works an animation as a user would, and returns what it then shows.
function examine(frame) {
  const page = frame.contentDocument, slider = page.getElementById("slider");
  const all = (selector, root = page) => [...root.querySelectorAll(selector)];
  const shown = (selector) => all(selector).filter((element) => element.getBoundingClientRect().width > 0);
  const text = (id) => page.getElementById(id).textContent;
  const press = (key, target = page.body) => target.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true }));
  const isInside = (inner, outer) => inner.left > outer.left && inner.right < outer.right && inner.top > outer.top && inner.bottom < outer.bottom;
  const place = (node) => [node.dataset.place, {
    captions: all(".count", node).map((caption) => caption.textContent),
    tokens: shown(".token").filter((token) => isInside(token.getBoundingClientRect(), node.getBoundingClientRect()))
      .map((token) => token.textContent),
  }];
  const moments = TIMES.map((time) => {
    slider.value = time;
    slider.dispatchEvent(new Event("input"));
    const charts = all("#charts figcaption").map((caption) => [...caption.children].map((part) => part.textContent));
    return { clock: text("clock"), places: Object.fromEntries(shown("[data-place]").map(place)), charts: Object.fromEntries(charts) };
  });
  const details = () => all("#details :is(h2, td.text:first-child, li)").map((part) => part.textContent);
  shown(".token").find((token) => token.textContent === "Job 1")?.dispatchEvent(new MouseEvent("click", { bubbles: true }));
  const history = details();
  press("Escape");
  const isClosed = page.getElementById("details").hidden;
  shown("[data-place]").slice(0, 1).forEach((node) => press("Enter", node));
  const present = details();
  press(".");
  const stepped = +slider.value;
  press(" ");
  const button = text("play");
  press(" ");
  return {
    moments, history, isClosed, present, stepped, button,
    foreign_elements: all("img, link, iframe, object, a").length + all("script").length - 2,
  };
}
