// Up to tens of thousands of vertices as dots behind vis-network's. They are painted onto a sheet
// of their own, which is kept until the view or the colours change, so that hovering costs little.

const DOT_RADIUS = { least: 0.7, most: 3.5 };
// The share of the frame that the dots in view would cover if none overlapped.
const DOT_COVER = 0.085;
// With no more than this in view, dots get their names.
const FEW_DOTS = 100;
const LETTER_FOR_ZERO = "A".charCodeAt(0);

class DotLayer {
  ids = [];
  names = [];
  corners = [];
  fewInView = [];
  // By id: the tooltip and the neighbours, once Python has told them.
  details = new Map();
  #fixed = null;
  #look = null;
  #rows = new Map();
  #radius = 1;
  #sheet = document.createElement("canvas");
  #paintedFor = "";

  // `fixed` has the ids, places and names, and is the same object for as long as those last.
  show(fixed, look) {
    if (!look || fixed?.ids.length !== look.shades.length) fixed = null;
    if (fixed !== this.#fixed) {
      const { ids = [], names = [], x, y } = fixed ?? {};
      this.#rows = new Map(ids.map((id, row) => [id, row]));
      const end = (pick, values) => values.reduce((a, b) => pick(a, b));
      const corners = fixed ? [Math.min, Math.max].map((pick) => ({ x: end(pick, x), y: end(pick, y) })) : [];
      Object.assign(this, { ids, names, corners, fewInView: [] });
    }
    [this.#fixed, this.#look, this.#paintedFor] = [fixed, look, ""];
    this.details.clear();
  }

  has(id) {
    return this.#rows.has(id);
  }

  // Shaped like the canvas's own spots.
  spotOf(id, camera) {
    const row = this.#rows.get(id);
    if (row === undefined) return undefined;
    const [x, y, name] = [this.#fixed.x[row], this.#fixed.y[row], this.names[row]];
    const [left, top] = camera.toScreen(x, y);
    const node = { id, name: name.replace(/ \([^(]*\)$/, ""), rank: 1, tip: this.details.get(id)?.tip ?? name };
    return { node, x, y, left, top, radius: this.#radius };
  }

  idAt(left, top, camera, reach) {
    const [x, y] = camera.toScene(left, top);
    let [nearest, least] = [null, reach ** 2];
    this.ids.forEach((id, row) => {
      const square = ((this.#fixed.x[row] - x) * camera.zoom) ** 2 + ((this.#fixed.y[row] - y) * camera.zoomDown) ** 2;
      if (square < least) [nearest, least] = [id, square];
    });
    return nearest;
  }

  // `drawn` holds the ids that vis-network draws, which may have been dragged away.
  paint(context, camera, ratio, drawn) {
    if (!this.#fixed || !camera.width) return;
    const view = JSON.stringify([camera, ratio]);
    if (view !== this.#paintedFor) this.#paintSheet(camera, ratio, drawn);
    this.#paintedFor = view;
    context.drawImage(this.#sheet, 0, 0, camera.width, camera.height);
  }

  #paintSheet(camera, ratio, drawn) {
    const { x, y } = this.#fixed;
    const { colours, shades, scaleTenths } = this.#look;
    const inView = colours.map(() => []);
    this.ids.forEach((id, row) => {
      if (camera.sees(x[row], y[row]) && !drawn.has(id)) inView[shades.charCodeAt(row) - LETTER_FOR_ZERO].push(row);
    });
    const count = inView.reduce((sum, rows) => sum + rows.length, 0);
    this.fewInView = count <= FEW_DOTS ? inView.flat().map((row) => this.ids[row]) : [];
    const roomy = Math.sqrt((DOT_COVER * camera.width * camera.height) / count / Math.PI);
    this.#radius = Math.min(Math.max(roomy, DOT_RADIUS.least), DOT_RADIUS.most);

    Object.assign(this.#sheet, { width: camera.width * ratio, height: camera.height * ratio });
    const context = this.#sheet.getContext("2d");
    context.scale(ratio, ratio);
    inView.forEach((rows, shade) => {
      context.fillStyle = colours[shade];
      for (const row of rows) {
        const [left, top] = camera.toScreen(x[row], y[row]);
        const radius = this.#radius * (scaleTenths ? (scaleTenths.charCodeAt(row) - LETTER_FOR_ZERO) / 10 : 1);
        // At this size a square looks the same as a disc, and is several times quicker.
        if (radius < 1.4) context.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
        else {
          context.beginPath();
          context.arc(left, top, radius, 0, 2 * Math.PI);
          context.fill();
        }
      }
    });
  }
}
