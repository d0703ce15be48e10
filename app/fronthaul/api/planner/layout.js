// Where to draw each node. Switches are placed so that distance on the page follows distance in
// hops, and the leaves of each fan out on the side away from its other links.

const MOST_RELAXED = 300; // switches; more than this stay on their starting circle

function hopsFrom(start, neighbours, inCore) {
  const hops = new Map([[start, 0]]);
  for (const [node, distance] of hops) {
    for (const next of neighbours.get(node)) if (inCore(next) && !hops.has(next)) hops.set(next, distance + 1);
  }
  return hops;
}

/** Stress majorisation. Parts that are not connected count as three hops apart. */
function relax(core, places, neighbours) {
  const hops = core.map((node) => hopsFrom(node, neighbours, (next) => places.has(next)));
  for (let round = 0; round < 150; round += 1) {
    core.forEach((node, index) => {
      const [x, y] = places.get(node);
      let sumX = 0, sumY = 0, total = 0;
      for (const other of core) {
        if (other === node) continue;
        const [otherX, otherY] = places.get(other);
        const wanted = hops[index].get(other) ?? 3, actual = Math.hypot(x - otherX, y - otherY) || 1;
        sumX += (otherX + (wanted * (x - otherX)) / actual) / wanted ** 2;
        sumY += (otherY + (wanted * (y - otherY)) / actual) / wanted ** 2;
        total += 1 / wanted ** 2;
      }
      if (total) places.set(node, [sumX / total, sumY / total]);
    });
  }
}

/** The start and the width of the widest angle at a switch that none of its core links is in. */
function widestOpening(node, places, others) {
  const [x, y] = places.get(node);
  const angles = others.map((other) => Math.atan2(places.get(other)[1] - y, places.get(other)[0] - x)).sort((a, b) => a - b);
  const openings = angles.map((angle, at) => [angle, (angles[at + 1] ?? angles[0] + 2 * Math.PI) - angle]);
  return openings.reduce((best, each) => (each[1] > best[1] ? each : best), openings[0] ?? [0, 2 * Math.PI]);
}

/** Map each node to [x, y], in units of one hop. */
export function layOut(neighbours) {
  const isLeaf = (node) => neighbours.get(node).size === 1 && neighbours.get([...neighbours.get(node)][0]).size > 1;
  const core = [...neighbours.keys()].filter((node) => !isLeaf(node));
  const places = new Map(core.map((node, at) => {
    const angle = (2 * Math.PI * at) / core.length, radius = core.length / 6;
    return [node, [radius * Math.cos(angle), radius * Math.sin(angle)]];
  }));
  if (core.length <= MOST_RELAXED) relax(core, places, neighbours);
  for (const node of core) {
    const [x, y] = places.get(node), around = [...neighbours.get(node)];
    const leaves = around.filter(isLeaf), others = around.filter((each) => !isLeaf(each));
    const [start, opening] = widestOpening(node, places, others);
    const fan = others.length ? Math.min(opening * 0.7, leaves.length * 0.6, 2.2) : opening;
    leaves.forEach((leaf, at) => {
      const angle = start + (opening - fan) / 2 + (fan * (at + 0.5)) / leaves.length;
      const radius = leaves.length > 12 ? 0.36 + 0.09 * (at % 2) : 0.6;
      places.set(leaf, [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]);
    });
  }
  return places;
}
