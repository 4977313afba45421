// One long-lived vis-network. Each drawing arrives whole and is compared with the last, so only
// what changed is rebuilt. vis's own view stays at scale 1: the camera moves the vertices instead.

const GLIDE_MS = 220;
const REACH_PIXELS = 6;
const NAME_PIXELS = 12;
// The same factor on sizes as `crowding` in network.py.
const crowding = (vertices, pixels) =>
  Math.min(Math.max(Math.sqrt(pixels / Math.max(vertices, 1)) / 48, 0.5), 1.1);

const keyOf = ({ from, to, color, width, dashes, arrows }) =>
  [from, to, color, width, dashes, arrows && Object.keys(arrows)].join();

class SceneCanvas {
  camera = new Camera();
  drawing = null;
  // By id: the node as sent, where it is in the scene (x, y) and on the screen (left, top).
  spots = new Map();
  dots = new DotLayer();
  names = [];
  scaleBar = null;
  hovered = null;
  hoveredTie = null;
  found = null;
  #ranked = [];
  #edgeKeys = new Set();
  #glide = null;

  // `covered` gives the boxes of the controls that float over the canvas.
  constructor(element, covered, onPaint) {
    Object.assign(this, { element, covered, onPaint });
    this.nodes = new vis.DataSet();
    this.edges = new vis.DataSet();
    this.resizes = new ResizeObserver(() => this.#resize());
    this.resizes.observe(element);
    // The stylesheet gives colour and font a transition, whose end tells of a new theme or size.
    element.addEventListener("transitionend", () => this.repaint());
  }

  show(drawing, dots) {
    const last = this.drawing;
    const isNewFrame = last?.frame !== drawing.frame;
    this.drawing = drawing;
    this.dots.show(dots, drawing.dots);
    this.camera.isMap = drawing.squeeze > 0;
    this.network ??= this.#start(drawing.options);
    if (isNewFrame) this.found = null;
    // vis would repaint after each change to its data sets, while they disagree with each other.
    this.network.renderer.allowRedraw = false;
    this.#update(drawing, isNewFrame);
    this.network.renderer.allowRedraw = true;
    if (!this.camera.width) this.#resize();
    else if (isNewFrame || !last.nodes.length) this.fit();
    else if (String(last.focus) !== String(drawing.focus)) this.fit(true);
    else if (this.spots.size && !this.camera.suits(this.#framed())) this.fit(true);
    this.repaint();
  }

  fit(glide = false) {
    if (!this.camera.width || !this.spots.size) return;
    const view = this.camera.fitting(this.#framed());
    Object.assign(this.camera, { fittedZoom: view.zoom, movedByUser: false });
    this.#moveTo(view, glide);
  }

  centre(id) {
    const { x, y } = this.spotOf(id);
    if (!this.camera.sees(x, y, 40)) this.#moveTo({ x, y }, false);
    this.#project();
  }

  // The user takes over: a glide under way stops where it is.
  steer(change) {
    this.#glide = null;
    change(this.camera);
    this.repaint();
  }

  drag(spot, left, top) {
    [spot.x, spot.y] = this.camera.toScene(left, top);
    spot.isHeld = true;
    this.repaint();
  }

  // A drawn vertex, or else a dot.
  spotOf(id) {
    return this.spots.get(id) ?? this.dots.spotOf(id, this.camera);
  }

  // The ends of the tie that passes nearest, if ties can be clicked.
  tieAt(left, top) {
    let [nearest, least] = [null, REACH_PIXELS];
    for (const { from, to } of this.drawing.tiesAreClickable ? this.drawing.edges : []) {
      const [a, b] = [this.spots.get(from), this.spots.get(to)];
      const [dx, dy] = [b.left - a.left, b.top - a.top];
      const along = Math.min(Math.max(((left - a.left) * dx + (top - a.top) * dy) / (dx * dx + dy * dy), 0), 1);
      const distance = Math.hypot(a.left + along * dx - left, a.top + along * dy - top);
      if (distance < least && from >= 0 && to >= 0) [nearest, least] = [[from, to], distance];
    }
    return nearest;
  }

  spotAt(left, top) {
    let [nearest, least] = [null, Infinity];
    for (const spot of this.#ranked) {
      const distance = Math.hypot(spot.left - left, spot.top - top);
      // What lies under a pin or a fold is out of reach.
      if (spot.node.id < 0 && distance <= spot.radius) return spot;
      if (distance <= spot.radius + REACH_PIXELS && distance < least) [nearest, least] = [spot, distance];
    }
    if (nearest && least <= nearest.radius + 1) return nearest;
    return this.spotOf(this.dots.idAt(left, top, this.camera, Math.min(least, REACH_PIXELS))) ?? nearest;
  }

  get isGliding() {
    return this.#glide !== null;
  }

  repaint() {
    if (this.camera.width) this.network?.body.emitter.emit("_requestRedraw");
  }

  destroy() {
    this.resizes.disconnect();
    this.network?.destroy();
    this.network = null;
  }

  #start(options) {
    const network = new vis.Network(this.element, { nodes: this.nodes, edges: this.edges }, options);
    network.canvas.frame.removeAttribute("tabindex");
    // No edge has a label, yet working out its fonts is half of what vis spends on a new one.
    Object.getPrototypeOf(network.body.functions.createEdge({ id: "" })).updateLabelModule = () => {};
    network.on("beforeDrawing", (context) => this.#paintUnder(context));
    network.on("afterDrawing", (context) => this.#paintOver(context));
    return network;
  }

  #update(drawing, isNewFrame) {
    const edges = new Map(drawing.edges.map((edge) => [keyOf(edge), edge]));
    const gone = [...this.#edgeKeys].filter((key) => !edges.has(key));
    // Removing edges one by one is slower than adding them, so a large change starts afresh.
    if (gone.length > edges.size / 2) {
      this.edges.clear();
      this.#edgeKeys.clear();
    } else if (gone.length) this.edges.remove(gone);

    const spots = new Map();
    const restyled = [];
    for (const node of drawing.nodes) {
      const old = this.spots.get(node.id);
      // Python learns of a drag when it ends, and from then on sends the new place itself.
      const isHeld = old?.isHeld && !isNewFrame && old.node.x === node.x && old.node.y === node.y;
      const { x, y } = isHeld ? old : node;
      spots.set(node.id, { node, x, y, isHeld });
      const { id, shape, color, opacity } = node;
      if (old?.node.shape !== shape || old.node.color !== color || old.node.opacity !== opacity) {
        restyled.push({ id, shape, color, opacity, x: 0, y: 0 });
      }
    }
    const left = [...this.spots.keys()].filter((id) => !spots.has(id));
    this.spots = spots;
    this.#ranked = [...spots.values()].sort((a, b) => b.node.rank - a.node.rank);
    if (left.length) this.nodes.remove(left);
    if (restyled.length) this.nodes.update(restyled);

    const added = [...edges].filter(([key]) => !this.#edgeKeys.has(key));
    if (added.length) this.edges.add(added.map(([id, edge]) => ({ id, ...edge })));
    this.#edgeKeys = new Set(edges.keys());
  }

  #spotsOf(ids) {
    return ids.map((id) => this.spotOf(id)).filter(Boolean);
  }

  #framed() {
    const focus = this.drawing.focus.map((id) => this.spots.get(id)).filter(Boolean);
    if (focus.length) return focus;
    return [...this.spots.values(), ...this.dots.corners];
  }

  // A graph made in a hidden tab has no size, so it is fitted when it first gets one.
  #resize() {
    const { clientWidth: width, clientHeight: height } = this.element;
    if (!width || !height || !this.network) return;
    if (width === this.camera.width && height === this.camera.height) return this.repaint();
    Object.assign(this.camera, { width, height });
    this.network.setSize(`${width}px`, `${height}px`);
    if (!this.camera.movedByUser) this.fit();
    this.repaint();
  }

  #moveTo(view, glide) {
    const isCalm = matchMedia("(prefers-reduced-motion: reduce)").matches;
    this.#glide = glide && !isCalm ? { from: { ...this.camera }, to: view, start: performance.now() } : null;
    if (!this.#glide) Object.assign(this.camera, view);
    this.repaint();
  }

  #advanceGlide() {
    const { from, to, start } = this.#glide;
    const done = 1 - (1 - Math.min((performance.now() - start) / GLIDE_MS, 1)) ** 3;
    const between = (a, b) => a + (b - a) * done;
    const zoom = 1 / between(1 / from.zoom, 1 / to.zoom);
    const stretch = between(from.stretch, to.stretch);
    Object.assign(this.camera, { x: between(from.x, to.x), y: between(from.y, to.y), zoom, stretch });
    if (done === 1) this.#glide = null;
    else requestAnimationFrame(() => this.repaint());
  }

  // How many times their usual size the stylesheet wants the names.
  get textScale() {
    return parseFloat(getComputedStyle(this.element).fontSize) / NAME_PIXELS || 1;
  }

  #project() {
    const { camera } = this;
    const inView = this.#ranked.filter((spot) => camera.sees(spot.x, spot.y)).length;
    const factor = crowding(inView, camera.width * camera.height) * Math.sqrt(this.textScale);
    for (const spot of this.#ranked) {
      [spot.left, spot.top] = camera.toScreen(spot.x, spot.y);
      spot.radius = spot.node.size * factor;
    }
  }

  #paintUnder(context) {
    if (this.#glide) this.#advanceGlide();
    this.#project();
    // vis shifts its view when it is resized. Undo that, so that its coordinates are pixels.
    const { body } = this.network;
    const ratio = this.network.canvas.pixelRatio;
    Object.assign(body.view, { scale: 1, translation: { x: 0, y: 0 } });
    context.setTransform(ratio, 0, 0, ratio, 0, 0);
    // Going through the data set would parse every node's options again on every frame.
    for (const [id, spot] of this.spots) {
      const node = body.nodes[id];
      [node.x, node.y] = [spot.left, spot.top];
      node.shape.refreshNeeded ||= node.options.size !== spot.radius;
      node.options.size = spot.radius;
      node.updateBoundingBox(context);
    }
    const scale = this.textScale;
    for (const edge of Object.values(body.edges)) edge.options.width = (edge.sentWidth ??= edge.options.width) * scale;
    body.nodeIndices = this.#ranked.map((spot) => spot.node.id).reverse();
    paintGround(context, this.camera, this.drawing);
    this.drawing.outlines.forEach(([colour, ids], number) => paintOutline(context, this.#spotsOf(ids), colour, number));
    this.dots.paint(context, this.camera, ratio, this.spots);
  }

  #paintOver(context) {
    const style = getComputedStyle(this.element);
    const theme = { ink: style.color, paper: style.backgroundColor, muted: style.outlineColor, scale: this.textScale };
    const { camera, drawing } = this;
    const singled = this.#spotsOf([this.hovered, this.found]);
    for (const spot of singled) {
      const { id } = spot.node;
      const ties = drawing.edges.filter((edge) => edge.from === id || edge.to === id);
      const neighbours = this.dots.details.get(id)?.neighbours ?? ties.map((edge) => edge.from + edge.to - id);
      paintTies(context, spot, this.#spotsOf(neighbours), theme.ink);
    }
    const [end, ...otherEnd] = this.#spotsOf(this.hoveredTie ?? []);
    if (end) paintTies(context, end, otherEnd, theme.ink, 4);
    for (const spot of [...singled, ...this.#spotsOf(drawing.marked)]) paintHalo(context, spot, theme.ink);
    this.scaleBar = drawing.squeeze ? paintScaleBar(context, camera, drawing.squeeze, theme) : null;
    const reserved = [...this.covered(), this.scaleBar].filter(Boolean);
    const named = new Set([...this.#spotsOf([this.found]), ...this.#ranked, ...this.#spotsOf(this.dots.fewInView)]);
    this.names = paintNames(context, camera, [...named], drawing.places, theme, reserved);
    this.onPaint();
  }
}
