// The graph with what surrounds it: search, zoom buttons, tooltip, legend, note, and the pointer
// and keyboard. Users' text enters the page only through textContent.

const DRAG_PIXELS = 4;
const ZOOM_STEP = 1.5;
const ASK_DELAY_MS = 60;
const KEY_SHAPES = {
  dot: "M8 3a5 5 0 1 0 .01 0z",
  square: "M3.5 3.5h9v9h-9z",
  triangle: "M8 2.5l6 10.5H2z",
  triangleDown: "M8 13.5L2 3h12z",
  diamond: "M8 1.5L14.5 8 8 14.5 1.5 8z",
  hexagon: "M4.8 2.4h6.4L14.5 8l-3.3 5.6H4.8L1.5 8z",
  star: "M8 .8l2 4.9 5.2.4-4 3.4 1.3 5.1L8 11.8l-4.5 2.8 1.3-5.1-4-3.4L6 5.7z",
  line: "M0 7h16v2H0z",
  wedge: "M0 7.6L16 5v6L0 8.4z",
  arrow: "M0 7.2h9V4l7 4-7 4V8.8H0z",
  outline: "M5 2.5h6a5.5 5.5 0 0 1 0 11H5a5.5 5.5 0 0 1 0-11zM5 4.5a3.5 3.5 0 0 0 0 7h6a3.5 3.5 0 0 0 0-7z",
  dashes: "M0 7h4v2H0zM6 7h4v2H6zM12 7h4v2h-4z",
};
const TOOL_ICONS = {
  "Zoom in": "M3 7.2h4.2V3h1.6v4.2H13v1.6H8.8V13H7.2V8.8H3z",
  "Zoom out": "M3 7.2h10v1.6H3z",
  "Fit the picture": "M2 2h4.5v1.5h-3v3H2zM9.5 2H14v4.5h-1.5v-3h-3zM2 9.5h1.5v3h3V14H2zM12.5 9.5H14V14H9.5v-1.5h3z",
};

function make(parent, tag, className, attributes = {}) {
  const element = parent.appendChild(document.createElement(tag));
  element.className = className;
  for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
  return element;
}

function addIcon(parent, outline, colour) {
  const svg = (tag) => document.createElementNS("http://www.w3.org/2000/svg", tag);
  const icon = parent.appendChild(svg("svg"));
  icon.setAttribute("viewBox", "0 0 16 16");
  icon.setAttribute("aria-hidden", "true");
  icon.appendChild(svg("path")).setAttribute("d", outline);
  icon.style.fill = colour;
}

const titleOf = (tip) => tip.split("\n")[0];

class GraphFrame {
  // Names and tooltips of those whom the search should find although they are not drawn.
  undrawn = [];
  #told = null;

  // The handlers are click, clickTie, drop, find, describe and search, and each may be left out.
  constructor(host, handlers) {
    this.handlers = handlers;
    const root = make(host, "div", "ce-graph tex2jax_ignore mathjax_ignore");
    root.dataset.lmSuppressShortcuts = "true";
    // For scripts that drive the page, such as the tests.
    root.graphFrame = this;
    const stage = make(root, "div", "ce-stage");
    const paper = make(stage, "div", "ce-paper");
    this.surface = make(stage, "div", "ce-surface", {
      tabindex: 0,
      role: "application",
      "aria-label": "Graph. Arrow keys pan, plus and minus zoom, 0 fits, Enter clicks what was found.",
    });
    this.empty = make(stage, "div", "ce-empty");
    const search = handlers.search ?? ((text) => this.#searchHere(text));
    this.search = new SearchBox(stage, { search, choose: (match) => this.#find(match), clear: () => this.#forget() });
    this.#addTools(stage);
    this.tip = make(stage, "div", "ce-tip", { role: "status", hidden: "" });
    this.legend = make(root, "div", "ce-legend");
    this.note = make(root, "div", "ce-note");
    Object.assign(this, { root, stage });
    const covered = () =>
      [this.search.box, this.tools].map(({ offsetLeft: left, offsetTop: top, offsetWidth, offsetHeight }) => ({
        left,
        top,
        right: left + offsetWidth,
        bottom: top + offsetHeight,
      }));
    this.canvas = new SceneCanvas(paper, covered, () => this.#painted());
    this.#followPointer();
    this.#followKeys();
  }

  show(drawing, dots) {
    this.#told = null;
    this.canvas.show(drawing, dots);
    this.#askAbout(this.canvas.hovered ?? this.canvas.found);
    this.legend.replaceChildren();
    for (const { caption, colour, shape } of drawing.legend) {
      const key = make(this.legend, "span", "ce-key");
      addIcon(key, KEY_SHAPES[shape], colour);
      key.append(caption);
    }
    this.note.textContent = drawing.nodes.length ? drawing.note : "";
    this.empty.textContent = drawing.nodes.length ? "" : drawing.note;
  }

  // Says something about the vertex that was searched for, when it is not drawn.
  tell(text) {
    this.#told = text;
    this.#showTip();
  }

  // Gives a dot its tooltip and its neighbours, which the page does not hold.
  describe(details) {
    this.canvas.dots.details.set(details.id, details);
    this.canvas.repaint();
  }

  destroy() {
    clearTimeout(this.asking);
    this.search.destroy();
    this.canvas.destroy();
    this.root.remove();
  }

  #painted() {
    this.#showTip();
    this.root.dispatchEvent(new CustomEvent("ce-painted", { bubbles: true }));
  }

  #showTip() {
    const { canvas, tip } = this;
    const spot = canvas.spotOf(canvas.hovered) ?? canvas.spotOf(canvas.found);
    const text = spot ? spot.node.tip : this.#told;
    tip.hidden = !text;
    if (!text) return;
    if (text !== this.tipText) {
      const [title, ...rest] = text.split("\n");
      tip.replaceChildren();
      make(tip, "strong", "").textContent = title;
      tip.append(rest.join("\n"));
      this.tipText = text;
    }
    const { width, height } = canvas.camera;
    let [left, top] = spot ? [spot.left + spot.radius + 12, spot.top + 10] : [10, 48];
    if (spot && left + tip.offsetWidth > width) left = spot.left - spot.radius - 12 - tip.offsetWidth;
    top = Math.min(top, height - tip.offsetHeight - 4);
    tip.style.translate = `${Math.max(left, 4)}px ${Math.max(top, 4)}px`;
  }

  #addTools(stage) {
    this.tools = make(stage, "div", "ce-tools");
    const actions = [() => this.#zoom(ZOOM_STEP), () => this.#zoom(1 / ZOOM_STEP), () => this.canvas.fit(true)];
    Object.entries(TOOL_ICONS).forEach(([name, outline], i) => {
      const button = make(this.tools, "button", "", { type: "button", title: name, "aria-label": name });
      addIcon(button, outline, "currentColor");
      button.addEventListener("click", actions[i]);
    });
  }

  #zoom(factor, left, top) {
    this.canvas.steer((camera) => camera.zoomBy(factor, left, top));
  }

  #searchHere(text) {
    const { drawing, dots } = this.canvas;
    const everyone = new Map(this.undrawn.map((entry) => [entry.name, entry]));
    dots.ids.forEach((id, i) => everyone.set(dots.names[i], { id, name: dots.names[i] }));
    for (const { id, tip } of drawing.nodes) everyone.set(titleOf(tip), { id, name: titleOf(tip) });
    const wanted = text.trim().toLowerCase();
    const matches = [...everyone.values()].filter(({ name }) => wanted && name.toLowerCase().includes(wanted));
    this.search.offer(text, matches.sort((a, b) => a.name.length - b.name.length).slice(0, 8));
  }

  #find({ id = null, tip = null }) {
    this.#told = tip;
    Object.assign(this.canvas, { found: id, hovered: null });
    if (this.canvas.spotOf(id)) this.canvas.centre(id);
    // The matches may come late, when the user has gone on to another control.
    if (this.search.input.matches(":focus")) this.surface.focus({ preventScroll: true });
    this.canvas.repaint();
    this.#askAbout(id);
    this.handlers.find?.(id);
  }

  #askAbout(id) {
    const { dots } = this.canvas;
    clearTimeout(this.asking);
    if (dots.has(id) && !dots.details.has(id)) this.asking = setTimeout(() => this.handlers.describe?.(id), ASK_DELAY_MS);
  }

  #forget() {
    this.canvas.found = this.#told = null;
    this.canvas.repaint();
  }

  #hover(spot, tie = null) {
    const id = spot?.node.id ?? null;
    this.surface.style.cursor = spot || tie ? "pointer" : "";
    if (id === this.canvas.hovered && String(tie) === String(this.canvas.hoveredTie)) return;
    Object.assign(this.canvas, { hovered: id, hoveredTie: tie });
    this.#askAbout(id ?? this.canvas.found);
    this.canvas.repaint();
  }

  #followPointer() {
    const { surface, canvas } = this;
    let press = null;
    surface.addEventListener("pointerdown", (event) => {
      if (event.button !== 0) return;
      const { offsetX: left, offsetY: top } = event;
      press = { left, top, id: canvas.spotAt(left, top)?.node.id, moved: false };
      surface.setPointerCapture(event.pointerId);
    });
    surface.addEventListener("pointermove", ({ offsetX: left, offsetY: top }) => {
      if (!press) {
        const spot = canvas.spotAt(left, top);
        return this.#hover(spot, spot ? null : canvas.tieAt(left, top));
      }
      const [dx, dy] = [left - press.left, top - press.top];
      if (!press.moved && Math.hypot(dx, dy) < DRAG_PIXELS) return;
      Object.assign(press, { left, top, moved: true });
      const spot = canvas.spots.get(press.id);
      if (spot) canvas.drag(spot, left, top);
      else canvas.steer((camera) => camera.pan(dx, dy));
    });
    surface.addEventListener("pointerup", () => {
      if (press && !press.moved) {
        this.#forget();
        this.#hover(canvas.spotOf(press.id));
        const tie = canvas.tieAt(press.left, press.top);
        if (press.id !== undefined) this.handlers.click?.(press.id);
        else if (tie) this.handlers.clickTie?.(tie);
      } else if (canvas.spots.has(press?.id)) {
        const { x, y } = canvas.spots.get(press.id);
        this.handlers.drop?.([press.id, x, -y]);
      }
      press = null;
    });
    surface.addEventListener("pointercancel", () => (press = null));
    surface.addEventListener("pointerleave", (event) => event.pointerType === "mouse" && this.#hover(null));
    const onWheel = (event) => {
      // The wheel scrolls the page until the graph is clicked. A pinch arrives with ctrlKey.
      if (!event.ctrlKey && !event.metaKey && !surface.matches(":focus")) return;
      event.preventDefault();
      const notch = Math.min(Math.abs(event.deltaY) / 40, 1) * Math.sign(event.deltaY);
      this.#zoom(1.25 ** -notch, event.offsetX, event.offsetY);
    };
    surface.addEventListener("wheel", onWheel, { passive: false });
  }

  #followKeys() {
    const { canvas } = this;
    const pan = (dx, dy) => () => canvas.steer((camera) => camera.pan(dx, dy));
    const actions = {
      ArrowLeft: pan(60, 0),
      ArrowRight: pan(-60, 0),
      ArrowUp: pan(0, 60),
      ArrowDown: pan(0, -60),
      "+": () => this.#zoom(ZOOM_STEP),
      "=": () => this.#zoom(ZOOM_STEP),
      "-": () => this.#zoom(1 / ZOOM_STEP),
      0: () => canvas.fit(true),
      Escape: () => this.#forget(),
      Enter: () => canvas.found !== null && this.handlers.click?.(canvas.found),
    };
    this.surface.addEventListener("keydown", (event) => {
      if (!(event.key in actions) || event.ctrlKey || event.metaKey) return;
      event.preventDefault();
      actions[event.key]();
    });
  }
}
