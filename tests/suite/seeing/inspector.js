// Returns what the browser has made of a report.
function examine(frame) {
  const page = frame.contentDocument;
  const all = (selector, root = page) => [...root.querySelectorAll(selector)];
  const box = (element) => element.getBoundingClientRect();
  const sticksOut = (inner, outer) =>
    inner.left < outer.left - 1 || inner.right > outer.right + 1 ||
    inner.top < outer.top - 1 || inner.bottom > outer.bottom + 1;
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const badLabels = (chart) => all("text", chart).filter((label, _, labels) =>
    sticksOut(box(label), box(chart)) || labels.some((other) => other !== label && overlap(box(label), box(other))));
  const isShown = (element) => box(element).width > 0;
  const crowded = (things) => things.filter((one) => things.some((other) => other !== one && overlap(box(one), box(other))));
  const nodes = all(".node").filter(isShown);
  const badNodes = crowded(nodes).concat(nodes.filter((node) =>
    all("text", node).some((label) => sticksOut(box(label), box(node.querySelector(".frame"))))));
  return {
    headings: all("h2:not(.verdict)").map((heading) => heading.textContent),
    cells: all("td.text").map((cell) => cell.textContent),
    labels: all(".label").map((label) => label.textContent),
    nodes: nodes.map((node) => all(".title", node).map((line) => line.textContent).join("")),
    charts: all("figure").filter((figure) => figure.querySelector("svg, .rows") && box(figure).height > 50).length,
    bad_labels: [...all("svg[role=img]").flatMap(badLabels), ...badNodes, ...crowded(all(".tick"))].map((label) => label.textContent.trim()),
    foreign_elements: all("script, img, link, iframe, object, a").length,
    answer_ends: frame.width > 1000 ? box(page.querySelector(".answer")).bottom : null,
  };
}
