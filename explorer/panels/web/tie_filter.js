// Draws TieControl's `view`. Each part is built once and then updated, so it keeps its focus.

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const isSame = (one, other) => JSON.stringify(one) === JSON.stringify(other);

// A histogram under one or two handles, with a field in which to type each end exactly.
function rangePart(title, ends, send) {
  let part, dragged;
  const bars = element("div", { className: "ce-tie-bars", role: "img" });
  const [lowest, about, highest] = [0, 1, 2].map(() => element("span"));
  const fields = ends.map((name) => element("input", { type: "text", ariaLabel: `${name}, typed` }));
  const handles = ends.map((name) => element("input", { type: "range", ariaLabel: name }));
  const places = () => [Number(handles[0].value), Number(handles[1]?.value ?? part.counts.length)];
  const paint = () => {
    const [first, last] = places();
    [...bars.children].forEach((bar, at) => bar.classList.toggle("ce-kept", first <= at && at < last));
    handles.forEach((handle, end) => (handle.ariaValueText = fields[end].value || "no limit"));
  };
  const submit = () => send(fields.map((field) => field.value));
  handles.forEach((handle, end) => {
    handle.oninput = () => {
      const [first, last] = places();
      handle.value = end ? Math.max(last, first + 1) : Math.min(first, last - 1);
      const at = Number(handle.value);
      const isOpen = at === (end ? part.counts.length : 0);
      fields[end].value = isOpen ? "" : part.stops[end][at - end];
      paint();
    };
    handle.onpointerdown = () => (dragged = true);
    handle.onpointerup = handle.onpointercancel = handle.onblur = () => (dragged = false);
    handle.onchange = submit;
    fields[end].oninput = () => (fields[end].isEdited = true);
    fields[end].onchange = () => ((fields[end].isEdited = false), submit());
  });
  const typed = fields.length > 1 ? [fields[0], "to", fields[1]] : fields;
  const node = element(
    "div",
    { className: "ce-tie-range" },
    element("div", { className: "ce-tie-title" }, element("strong", {}, title), ...typed),
    element("div", { className: "ce-tie-track" }, bars, ...handles),
    element("div", { className: "ce-tie-axis" }, lowest, about, highest),
  );
  const update = (next) => {
    if (dragged) return;
    part = next;
    // Square roots, or the few heavy ties would not show beside the many light ones.
    const tallest = Math.sqrt(Math.max(...part.counts, 1));
    bars.replaceChildren(
      ...part.counts.map((count) => {
        const bar = element("i");
        bar.style.height = count ? `${Math.max((100 * Math.sqrt(count)) / tallest, 4)}%` : 0;
        return bar;
      }),
    );
    bars.ariaLabel = about.textContent = part.about;
    [lowest.textContent, highest.textContent] = [part.stops[0][0], part.stops[1].at(-1)];
    handles.forEach((handle, end) => {
      Object.assign(handle, { max: part.counts.length, value: part.handles[end] });
      fields[end].placeholder = end ? highest.textContent : lowest.textContent;
      fields[end].size = Math.max(...part.stops[end].map((stop) => stop.length), 5);
      if (!fields[end].isEdited) fields[end].value = part.typed[end];
    });
    paint();
  };
  return { node, update };
}

function listPart(title, send) {
  let options;
  const caption = element("strong", {}, title);
  const list = element("select", { onchange: () => send(list.selectedIndex) });
  const update = (part) => {
    list.ariaLabel = caption.textContent = part.title ?? title;
    if (!isSame(options, part.options)) list.replaceChildren(...part.options.map((text) => new Option(text)));
    options = part.options;
    list.selectedIndex = part.chosen;
  };
  return { node: element("label", { className: "ce-tie-title widget-dropdown" }, caption, list), update };
}

function mutualPart(send) {
  const box = element("input", { type: "checkbox", onchange: () => send(box.checked) });
  const about = element("div", { className: "ce-hint" });
  const label = element("label", {}, box, element("strong", {}, " Both directions only"));
  const update = (part) => ([box.checked, about.textContent] = [part.chosen, part.about]);
  return { node: element("div", {}, label, about), update };
}

function valuesPart(send) {
  let shown;
  const node = element("div", { className: "ce-tie-values", role: "group", ariaLabel: "Values to keep" });
  const boxes = () => [...node.querySelectorAll("input")];
  node.onchange = () => send(boxes().flatMap((box, at) => (box.checked ? [at] : [])));
  const update = ({ options, counts, chosen }) => {
    if (!isSame(shown, [options, counts])) {
      const label = (text, at) =>
        element("label", {}, element("input", { type: "checkbox" }), ` ${text} `, element("small", {}, counts[at].toLocaleString("en")));
      node.replaceChildren(...options.map(label));
    }
    shown = [options, counts];
    boxes().forEach((box, at) => (box.checked = chosen.includes(at)));
  };
  return { node, update };
}

export default {
  render({ model, el }) {
    const sender = (name) => (value) => model.send({ name, value });
    const parts = {
      side: listPart("Two kinds of vertex", sender("side")),
      mutual: mutualPart(sender("mutual")),
      weight: rangePart("Least weight", ["Least weight"], sender("weight")),
      time: rangePart("Time", ["Start", "End"], sender("time")),
      column: listPart("Which people", sender("column")),
      values: valuesPart(sender("values")),
      range: rangePart("Range", ["Lowest", "Highest"], sender("range")),
    };
    const groups = [["side"], ["weight"], ["time"], ["mutual", "column", "values", "range"]].map((names) => ({
      names,
      node: element("div", { className: `ce-tie-${names[0]}` }, ...names.map((name) => parts[name].node)),
    }));
    const message = element("div", { className: "ce-tie-message" });
    el.classList.add("ce-ties", "tex2jax_ignore", "mathjax_ignore");
    el.append(...groups.map((group) => group.node), message);
    const draw = () => {
      const view = model.get("view");
      for (const [name, part] of Object.entries(parts)) {
        part.node.hidden = !view[name];
        if (view[name]) part.update(view[name]);
      }
      for (const { names, node } of groups) node.hidden = !names.some((name) => view[name]);
      message.textContent = view.error ?? (Object.keys(view).length ? "" : "Looking at the ties…");
      message.classList.toggle("ce-error", Boolean(view.error));
      message.hidden = !message.textContent;
    };
    draw();
    model.on("change:view", draw);
    model.on("msg:custom", draw);
    return () => ["change:view", "msg:custom"].forEach((event) => model.off(event, draw));
  },
};
