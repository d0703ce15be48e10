// Where to draw each node. Switches are placed so that distance on the page follows distance in
// hops, and the leaves of each fan out on the side away from its other links.

const MOST_RELAXED = 300; // switches; more than this stay on their starting circle
const CROWDED = 12; // leaves on one switch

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

/** The start and the width of each angle between a switch's core links, widest first. */
function openings(node, places, others) {
  const [x, y] = places.get(node);
  const angles = others.map((other) => Math.atan2(places.get(other)[1] - y, places.get(other)[0] - x)).sort((a, b) => a - b);
  const between = angles.map((angle, at) => [angle, (angles[at + 1] ?? angles[0] + 2 * Math.PI) - angle]);
  return angles.length ? between.sort((a, b) => b[1] - a[1]) : [[0, 2 * Math.PI]];
}

function fanOut(places, [x, y], leaves, [start, opening], reach) {
  const fan = opening > 6.28 && places.size === 1 ? opening : Math.min(opening * 0.7, leaves.length * 0.6, 2.2);
  return leaves.map((leaf, at) => {
    const angle = start + (opening - fan) / 2 + (fan * (at + 0.5)) / leaves.length;
    const radius = leaves.length > CROWDED ? 0.36 + 0.09 * (at % 2) : reach;
    return [leaf, [x + radius * Math.cos(angle), y + radius * Math.sin(angle)]];
  });
}

/** Map each node to [x, y], in units of one hop. */
export function layOut(neighbours, bbus) {
  const isLeaf = (node) => neighbours.get(node).size === 1 && neighbours.get([...neighbours.get(node)][0]).size > 1;
  const core = [...neighbours.keys()].filter((node) => !isLeaf(node));
  const places = new Map(core.map((node, at) => {
    const angle = (2 * Math.PI * at) / core.length, radius = core.length / 6;
    return [node, [radius * Math.cos(angle), radius * Math.sin(angle)]];
  }));
  if (core.length <= MOST_RELAXED) relax(core, places, neighbours);
  const fans = core.flatMap((node) => {
    const around = [...neighbours.get(node)], leaves = around.filter(isLeaf);
    const [widest, next] = openings(node, places, around.filter((each) => !isLeaf(each)));
    // Among many antennas a BBU and its load would be lost, so it goes on the other side.
    const apart = next && leaves.length > CROWDED / 2 ? leaves.filter((leaf) => bbus.has(leaf)) : [];
    const together = leaves.filter((leaf) => !apart.includes(leaf));
    return [...fanOut(places, places.get(node), together, widest, 0.6), ...fanOut(places, places.get(node), apart, next ?? widest, 0.95)];
  });
  return new Map([...places, ...fans]);
}
