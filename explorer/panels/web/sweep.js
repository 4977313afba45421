// A chart image under one button for each of its points. The arrow keys move between them.

const STEP_OF_KEY = { ArrowLeft: -1, ArrowUp: -1, ArrowRight: 1, ArrowDown: 1 };

export default {
  render({ model, el }) {
    el.classList.add("ce-sweep-chart");
    let buttons = [];

    const mark = () => buttons.forEach((b, i) => (b.ariaPressed = model.get("chosen").includes(i)));
    const buttonFor = ({ left, top, width, height, caption }, number) => {
      const button = document.createElement("button");
      Object.assign(button, { title: caption, ariaLabel: caption, tabIndex: number ? -1 : 0 });
      Object.assign(button.style, { left: `${left}%`, top: `${top}%` });
      if (width) Object.assign(button.style, { width: `${width}%`, height: `${height}%`, borderRadius: 0 });
      button.addEventListener("click", () => {
        model.send(number);
        // A sweep's answer is drawn at the top of the panel, which is often out of sight from here.
        el.closest(".ce-sweep")?.closest(".ce-panel")?.querySelector(".ce-sentence")?.scrollIntoView({ block: "nearest", behavior: "smooth" });
      });
      button.addEventListener("keydown", (event) => {
        if (!(event.key in STEP_OF_KEY)) return;
        buttons[number + STEP_OF_KEY[event.key]]?.focus();
        event.preventDefault();
      });
      return button;
    };
    const draw = () => {
      const { image, points } = model.get("chart");
      el.innerHTML = image; // An <img> made in Python, with its text escaped.
      buttons = points.map(buttonFor);
      el.append(...buttons);
      mark();
    };

    model.on("change:chart", draw);
    model.on("change:chosen", mark);
    draw();
    return () => {
      model.off("change:chart", draw);
      model.off("change:chosen", mark);
    };
  },
};
