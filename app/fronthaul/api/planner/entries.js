// The gate entries of one port.

import { byId, html, percent } from "./dom.js";

let tables = [];

/** In the timeline's order, busiest first. */
export function offerPorts(gates) {
  tables = gates.toSorted((a, b) => b.load - a.load);
  byId("port").replaceChildren(...tables.map((table, at) => html("option", { value: at }, `${table.node} → ${table.peer} (${table.port}), ${percent(table.load)}`)));
  showEntries(0);
}

export function showEntries(index) {
  const table = tables[index];
  let start = table?.phase_ns;
  byId("port").value = index;
  byId("entries").replaceChildren(...(table?.entries ?? []).map(({ gate_states: states, duration_ns: duration }, at) => {
    const open = states === 255 ? "all, by priority" : at % 2 ? "the other classes" : "fronthaul";
    const numbers = [at, start % table.cycle_ns, duration].map((value) => html("td", { class: "number" }, value.toLocaleString("en")));
    start += duration;
    return html("tr", {}, numbers, html("td", {}, states.toString(2).padStart(8, "0")), html("td", {}, open));
  }));
}

byId("port").addEventListener("change", () => showEntries(byId("port").value));
