// A schedule: its timeline, its antennas and its downloads.

import { byId, html, svg } from "./dom.js";
import { post } from "./service.js";
import { drawTopology, highlightRoutes } from "./topology.js";

const DEVICE_FILES = { "yang-json": "json", netconf: "xml", taprio: "sh" };
let shown = null, shownText = "", picked = null;

export function hideSchedule() {
  byId("schedule").hidden = byId("topology-card").hidden = true;
  byId("output").classList.remove("picking");
  shown = picked = null;
}

export async function showSchedule(request, response, responseText, signal) {
  [shown, shownText] = [response, responseText];
  drawTopology(request.links, response.gates, response.antennas);
  const timeline = await post("export/svg", responseText, signal).then(
    async (answer) => new DOMParser().parseFromString(await answer.text(), "image/svg+xml").documentElement,
    (error) => html("p", {}, `There is no timeline: ${error.message}`),
  );
  if (shown !== response) return;
  byId("timeline").replaceChildren(timeline);
  const colours = new Map([...timeline.querySelectorAll(".slot")].map((slot) => [slot.dataset.antenna, slot.querySelector("rect").getAttribute("fill")]));
  byId("antennas").replaceChildren(...response.antennas.map((antenna, index) => row(antenna, index, colours.get(String(index)))));
  const busiestFirst = response.gates.toSorted((a, b) => b.load - a.load).map((table) => table.node);
  byId("node").replaceChildren(...[...new Set(busiestFirst)].map((node) => html("option", { value: node }, node)));
  byId("schedule").hidden = false;
}

function row(antenna, index, colour) {
  const swatch = svg("svg", { width: 12, height: 12, "aria-hidden": true }, svg("rect", { width: 12, height: 12, rx: 2, fill: colour }));
  const numbers = [antenna.offset_ns, antenna.buffer_ns, antenna.round_trip_ns];
  return html("tr", { "data-antenna": index },
    html("td", {}, swatch, html("button", { type: "button", class: "link", "aria-pressed": false }, antenna.id)),
    numbers.map((value) => html("td", { class: "number" }, value.toLocaleString("en"))),
    html("td", {}, antenna.route.join(" → ")));
}

function pick(index) {
  picked = picked === index ? null : index;
  byId("output").classList.toggle("picking", picked !== null);
  for (const element of byId("output").querySelectorAll("[data-antenna]")) {
    element.classList.toggle("picked", element.dataset.antenna === picked);
    element.querySelector("button")?.setAttribute("aria-pressed", element.dataset.antenna === picked);
  }
  const antenna = shown.antennas[picked];
  highlightRoutes(antenna ? [antenna.route, antenna.return_route] : []);
}

export async function download(format) {
  const node = byId("node").value, suffix = DEVICE_FILES[format];
  const path = suffix ? `export/${format}?node=${encodeURIComponent(node)}` : `export/${format}`;
  const blob = format === "json" ? new Blob([shownText], { type: "application/json" }) : await (await post(path, shownText)).blob();
  const name = suffix ? `${node.replace(/[^\p{L}\p{N}_-]+/gu, "_")}.${suffix}` : `schedule.${format}`;
  const link = html("a", { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 10_000);
}

byId("output").addEventListener("click", (event) => {
  const target = event.target.closest("[data-antenna]");
  if (target && shown) pick(target.dataset.antenna);
});
