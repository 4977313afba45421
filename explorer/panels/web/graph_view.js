// Joins a GraphFrame to the widget in graph_view.py, and adds the Appearance menu.

// Returns a function that brings the menu up to date with the model.
function addAppearanceMenu(frame, model, arrange) {
  const opener = make(frame.tools, "button", "ce-appearance-button", { type: "button", "aria-expanded": "false" });
  opener.textContent = "Appearance";
  const menu = make(frame.stage, "div", "ce-appearance", { role: "group", "aria-label": "Appearance", hidden: "" });
  const setOpen = (isOpen) => {
    menu.hidden = !isOpen;
    opener.ariaExpanded = isOpen;
  };
  opener.onclick = () => setOpen(menu.hidden);
  frame.surface.addEventListener("pointerdown", () => setOpen(false));
  menu.addEventListener("keydown", ({ key }) => {
    if (key !== "Escape") return;
    setOpen(false);
    opener.focus();
  });

  const addField = (key, caption, tag, read) => {
    const label = make(menu, "label", "");
    label.append(caption);
    const field = make(label, tag, "", { "aria-label": caption });
    field.onchange = () => {
      const { [key]: _, ...others } = model.get("appearance");
      const value = read(field);
      model.set("appearance", value === null ? others : { ...others, [key]: value });
      model.save_changes();
    };
    return field;
  };
  const lists = Object.entries({ colour_by: "Colour by", size_by: "Size by", names: "Names" }).map(([key, caption]) => [
    key,
    addField(key, caption, "select", (field) => model.get("choices")[key][field.selectedIndex][1]),
  ]);
  const noun = addField("vertices", "They are", "input", (field) => field.value.trim() || null);
  Object.assign(noun, { maxLength: 40, title: "A plural, such as airports. Or both forms, such as mouse/mice." });
  Object.assign(make(menu, "button", "", { type: "button" }), { textContent: "Arrange afresh", onclick: arrange });

  return () => {
    const [appearance, choices] = [model.get("appearance"), model.get("choices")];
    opener.hidden = !choices.names;
    for (const [key, field] of lists) {
      const options = choices[key] ?? [];
      field.replaceChildren(...options.map(([caption]) => new Option(caption)));
      field.selectedIndex = Math.max(options.findIndex(([, value]) => value === appearance[key]), 0);
      field.parentNode.hidden = options.length < 2;
    }
    noun.placeholder = choices.vertices ?? "";
    if (!noun.matches(":focus")) noun.value = appearance.vertices ?? "";
    // Only a panel can word its sentence again, or place its vertices again.
    noun.parentNode.hidden = menu.lastChild.hidden = !choices.vertices;
    opener.hidden ||= [...menu.children].every((child) => child.hidden);
  };
}

export default {
  render({ model, el }) {
    const send = (event) => (value) => model.send({ event, value, graph: model.get("graph_number") });
    const events = ["click", "clickTie", "drop", "find", "describe", "search"];
    const frame = new GraphFrame(el, Object.fromEntries(events.map((event) => [event, send(event)])));
    const fillMenu = addAppearanceMenu(frame, model, () => send("arrange")(null));
    let [pending, dotsText, dots] = [0, null, null];
    const show = () => {
      pending = 0;
      frame.root.ariaBusy = false;
      if (dotsText !== model.get("dots")) dots = JSON.parse((dotsText = model.get("dots")));
      frame.show(JSON.parse(model.get("drawing")), dots);
    };
    // Drawings that arrive while the page is busy are skipped, all but the last.
    const showSoon = () => {
      frame.root.ariaBusy = true;
      pending ||= setTimeout(show);
    };
    const receive = (message) => {
      if (message.event === "matches") frame.search.offer(message.text, message.matches);
      else if (message.event === "details") frame.describe(message);
      else frame.tell(message.text);
    };
    const listeners = Object.entries({
      "change:drawing": showSoon,
      "change:dots": showSoon,
      "change:appearance": fillMenu,
      "change:choices": fillMenu,
      "msg:custom": receive,
    });
    for (const listener of listeners) model.on(...listener);
    fillMenu();
    show();
    return () => {
      clearTimeout(pending);
      for (const listener of listeners) model.off(...listener);
      frame.destroy();
    };
  },
};
