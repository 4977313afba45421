// What is painted under and over vis-network's vertices and edges: coasts, outlines, halos and names.

const FONT = '-apple-system, BlinkMacSystemFont, "Segoe UI", Roboto, "Liberation Sans", sans-serif';
const GUIDE = "#8E99A8";
const OUTLINE_MARGIN = 13;
const KM_IN_A_DEGREE = 111.2;
const LONGEST_SCALE_BAR = 130;
const MOST_PLACES = 12;
const NAME_HEIGHT = 14;
const MOST_NAMES = 160;
// A name may cover vertices that matter this much less than its own.
const RANKS_TO_COVER = 2;
// In a crowd, bystanders go unnamed until the user zooms in.
const BYSTANDER_RANK = 2;
const CROWD = 120;

function paintGround(context, camera, drawing) {
  context.save();
  context.beginPath();
  for (const line of drawing.backdrop) {
    context.moveTo(...camera.toScreen(line[0], line[1]));
    for (let i = 2; i < line.length; i += 2) context.lineTo(...camera.toScreen(line[i], line[i + 1]));
  }
  context.lineWidth = 0.8;
  context.strokeStyle = `${GUIDE}a0`;
  context.stroke();
  context.restore();
}

// The corners of the convex hull, clockwise on the screen, by Andrew's monotone chain.
function hullOf(spots) {
  const sorted = [...spots].sort((a, b) => a.left - b.left || a.top - b.top);
  const turn = (o, a, b) => (a.left - o.left) * (b.top - o.top) - (a.top - o.top) * (b.left - o.left);
  const chain = (points) => {
    const kept = [];
    for (const point of points) {
      while (kept.length > 1 && turn(kept.at(-2), kept.at(-1), point) <= 0) kept.pop();
      kept.push(point);
    }
    return kept.slice(0, -1);
  };
  return [...chain(sorted), ...chain(sorted.reverse())];
}

// Outlines take turns at three margins, so that two around the same members can both be seen.
function paintOutline(context, spots, colour, number) {
  const hull = hullOf(spots);
  const margin = OUTLINE_MARGIN + 3 * (number % 3);
  const outward = (a, b) => Math.atan2(b.top - a.top, b.left - a.left) - Math.PI / 2;
  context.beginPath();
  hull.forEach((corner, i) => {
    const [before, after] = [hull.at(i - 1), hull[(i + 1) % hull.length]];
    context.arc(corner.left, corner.top, margin, outward(before, corner), outward(corner, after));
  });
  context.closePath();
  Object.assign(context, { fillStyle: `${colour}0c`, strokeStyle: `${colour}c0`, lineWidth: 1.5 });
  context.fill();
  context.stroke();
}

// The bar is true from east to west at the middle of the view. Returns the box that it takes.
function paintScaleBar(context, camera, squeeze, theme) {
  const latitude = (Math.min(Math.abs(camera.y), 85) * Math.PI) / 180;
  const kmInAPixel = (KM_IN_A_DEGREE * Math.cos(latitude)) / squeeze / camera.zoom;
  const most = LONGEST_SCALE_BAR * kmInAPixel;
  const km = [5, 2, 1].map((digit) => digit * 10 ** Math.floor(Math.log10(most))).find((round) => round <= most);
  const [left, right, bottom] = [14, 14 + km / kmInAPixel, camera.height - 12];
  const text = km < 1 ? `${Math.round(km * 1000)} m` : `${km.toLocaleString("en")} km`;
  context.save();
  Object.assign(context, { strokeStyle: theme.muted, fillStyle: theme.muted, lineWidth: 1.2, font: `11px ${FONT}` });
  context.stroke(new Path2D(`M${left} ${bottom - 5}V${bottom}H${right}v-5`));
  context.fillText(text, left + 4, bottom - 5);
  context.restore();
  return { left, right, top: bottom - 18, bottom, text };
}

function paintHalo(context, spot, colour) {
  context.beginPath();
  context.arc(spot.left, spot.top, spot.radius * 1.15 + 4, 0, 2 * Math.PI);
  context.lineWidth = 2;
  context.strokeStyle = colour;
  context.stroke();
}

function paintTies(context, spot, neighbours, colour, width = 1) {
  context.beginPath();
  for (const other of neighbours) {
    context.moveTo(spot.left, spot.top);
    context.lineTo(other.left, other.top);
  }
  context.globalAlpha = neighbours.length > 50 ? 0.25 : 0.5;
  context.lineWidth = width;
  context.strokeStyle = colour;
  context.stroke();
  context.globalAlpha = 1;
}

const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
const boxAround = (x, y, halfWidth, halfHeight) => ({
  x,
  y,
  left: x - halfWidth,
  right: x + halfWidth,
  top: y - halfHeight,
  bottom: y + halfHeight,
});

// Writes names in the order given, each on the first free side of its vertex or not at all.
// Returns the boxes written.
function paintNames(context, camera, spots, places, theme, reserved) {
  const written = [];
  const height = NAME_HEIGHT * theme.scale;
  const write = (text, box, colour, coversOthers) => {
    if (coversOthers) {
      // Or what lies under the name would show between its letters.
      Object.assign(context, { fillStyle: theme.paper, globalAlpha: 0.8 });
      context.beginPath();
      context.roundRect(box.left, box.top, box.right - box.left, height, 4);
      context.fill();
      context.globalAlpha = 1;
    }
    context.strokeText(text, box.x, box.y);
    context.fillStyle = colour;
    context.fillText(text, box.x, box.y);
    written.push({ ...box, text });
  };
  const isFree = (box) =>
    Math.min(box.left, box.top, camera.width - box.right, camera.height - box.bottom) >= 0 &&
    !reserved.some((other) => overlap(box, other)) &&
    !written.some((other) => overlap(box, other));
  context.save();
  Object.assign(context, { textAlign: "center", textBaseline: "middle", lineJoin: "round" });
  Object.assign(context, { lineWidth: 3, strokeStyle: theme.paper });

  const visible = spots.filter((spot) => camera.sees(spot.x, spot.y));
  const discs = visible.map((spot) => ({
    spot,
    ...boxAround(spot.left, spot.top, spot.radius * 0.8, spot.radius * 0.8),
  }));
  context.font = `italic 600 ${12 * theme.scale}px ${FONT}`;
  for (const [name, x, y] of places) {
    if (written.length >= MOST_PLACES || !camera.sees(x, y)) continue;
    const [left, top] = camera.toScreen(x, y);
    const half = context.measureText(name).width / 2 + 2;
    const box = [-20, 20, -32, 32]
      .map((dy) => boxAround(left, top + dy, half, height / 2))
      .find((side) => isFree(side) && !discs.some((disc) => overlap(side, disc)));
    if (box) write(name, box, theme.muted, false);
  }
  for (const spot of visible) {
    const { name, rank } = spot.node;
    if (!name || written.length >= MOST_NAMES) continue;
    if (rank <= BYSTANDER_RANK && visible.length > CROWD) continue;
    context.font = `${rank >= 8 ? 600 : 400} ${(rank >= 8 ? 12.5 : 12) * theme.scale}px ${FONT}`;
    const half = ((spot.nameWidth ??= context.measureText(name).width / theme.scale) * theme.scale) / 2 + 2;
    const [aside, below] = [spot.radius + half + 2, spot.radius + height / 2 + 2];
    const sides = [[0, below], [aside, 0], [-aside, 0], [0, -below]]
      .map(([dx, dy]) => boxAround(spot.left + dx, spot.top + dy, half, height / 2))
      .filter(isFree);
    if (!sides.length) continue;
    const reach = boxAround(spot.left, spot.top, aside + half, below + height / 2);
    const near = discs.filter((disc) => disc.spot !== spot && overlap(reach, disc));
    const hides = ({ spot: other }) =>
      other.node.id < 0 && Math.hypot(other.left - spot.left, other.top - spot.top) < other.radius;
    if (rank < 8 && near.some(hides)) continue;
    const sparing = (least) =>
      sides.find((box) => !near.some((disc) => disc.spot.node.rank >= least && overlap(box, disc)));
    const clear = sparing(0);
    const box = clear ?? sparing(rank - RANKS_TO_COVER) ?? (rank >= 8 ? sides[0] : undefined);
    if (box) write(name, box, rank <= BYSTANDER_RANK ? theme.muted : theme.ink, !clear);
  }
  context.restore();
  return written;
}
