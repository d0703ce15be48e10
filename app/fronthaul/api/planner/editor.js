// The request's text. It is sent as typed, so that the service words every fault in it.

import { byId } from "./dom.js";

const area = byId("request");

export const text = () => area.value;

export function parsed() {
  try {
    const request = JSON.parse(area.value);
    return request?.constructor === Object ? request : null;
  } catch {
    return null;
  }
}

export function setText(value) {
  area.value = value;
  area.dispatchEvent(new Event("input"));
}

/** One line for each link, node and sender. */
export function setRequest(request) {
  const inline = (value) => JSON.stringify(value, null, 1).replace(/([[{])\n */g, "$1").replace(/\n *([\]}])/g, "$1").replace(/\n */g, " ");
  const member = ([name, value]) =>
    `  ${JSON.stringify(name)}: ${Array.isArray(value) && value.length ? `[\n    ${value.map(inline).join(",\n    ")}\n  ]` : inline(value)}`;
  setText(`{\n${Object.entries(request).map(member).join(",\n")}\n}\n`);
}

export function setAlgorithm(name) {
  const request = parsed();
  if (!request && /^[\w#-]/.test(area.value.trimStart())) return setYamlAlgorithm(name);
  if (!request || (request.algorithm ?? "auto") === name) return;
  const span = locate("/algorithm");
  if ("algorithm" in request) area.setRangeText(JSON.stringify(name), ...span);
  else area.value = area.value.replace("{", `{\n  "algorithm": "${name}"${Object.keys(request).length ? "," : ""}`);
}

function setYamlAlgorithm(name) {
  const line = /^algorithm:.*$/m;
  if (line.test(area.value)) area.value = area.value.replace(line, `algorithm: ${name}`);
  else if (name !== "auto") area.value = `${area.value.trimEnd()}\nalgorithm: ${name}\n`;
}

export function applyPatch(request, patch) {
  for (const { op, path, value } of patch) {
    const steps = path.split("/").slice(1);
    const name = steps.pop();
    const holder = steps.reduce((object, step) => object[step], request);
    if (op === "remove") delete holder[name];
    else holder[name] = value;
  }
  setRequest(request);
}

/** Where the value at a JSON pointer is in the text, or else its nearest parent. */
function locate(pointer) {
  const wanted = pointer.split("/").slice(1).map((step) => step.replaceAll("~1", "/").replaceAll("~0", "~"));
  const path = [];
  let span = [0, 0], depth = -1, expectKey = false;
  for (const { 0: token, index } of area.value.matchAll(/"(?:[^"\\]|\\.)*"|[^\s"{}[\],:]+|[{}[\],]/g)) {
    const last = path.length - 1;
    if (token === "}" || token === "]") {
      path.pop();
    } else if (token === ",") {
      expectKey = typeof path[last] === "string";
      if (!expectKey) path[last] += 1;
    } else if (expectKey) {
      [path[last], expectKey] = [JSON.parse(token), false];
    } else {
      if (path.length > depth && path.every((step, at) => String(step) === wanted[at])) {
        [span, depth] = [[index, index + token.length], path.length];
      }
      expectKey = token === "{";
      if (token === "{" || token === "[") path.push(expectKey ? "" : 0);
    }
  }
  return span;
}

function select(start, end) {
  // Lines wrap, so the height of the text up to the fault is the only measure of where it is.
  const whole = area.value;
  area.value = whole.slice(0, start);
  const above = area.scrollHeight > area.clientHeight ? area.scrollHeight - area.clientHeight / 2 : 0;
  area.value = whole;
  area.setAttribute("aria-invalid", "true");
  area.focus();
  area.setSelectionRange(start, end);
  area.scrollTop = above;
}

export const pointAt = (pointer) => select(...locate(pointer));

export function pointAtPosition(line, column) {
  const start = area.value.split("\n").slice(0, line - 1).reduce((sum, each) => sum + each.length + 1, column - 1);
  select(start, start + 1);
}

area.addEventListener("input", () => area.removeAttribute("aria-invalid"));
