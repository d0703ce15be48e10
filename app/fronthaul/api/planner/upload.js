// A file from the user: a request, or a topology whose links and nodes go into the request.

import * as editor from "./editor.js";
import { post, Problem, readDocument } from "./service.js";

const SENDERS = ["antennas", "streams", "radios"];

function decode(bytes) {
  const encoding = bytes[0] === 0xff || bytes[1] === 0 ? "utf-16le" : bytes[0] === 0xfe || bytes[0] === 0 ? "utf-16be" : "utf-8";
  return new TextDecoder(encoding).decode(bytes);
}

/** Return the warnings of an import, or null for a request. `assumed` are the import's query parameters. */
export async function loadFile(file, assumed) {
  const bytes = new Uint8Array(await file.arrayBuffer()), text = decode(bytes);
  const named = /\.(csv|gml|graphml|xml|tsv)$/i.test(file.name);
  const read = named ? null : await readDocument(bytes).catch((error) => error);
  // A request with a fault goes into the editor as it is, where the fault can be shown and mended.
  const faulty = read instanceof Problem && read.body.status === 400 && !text.includes("\ufffd") && SENDERS.some((key) => text.includes(key));
  if (faulty || SENDERS.some((key) => Array.isArray(read?.[key]))) {
    // JavaScript would round a number of 16 digits.
    if (!faulty && !text.trim().includes("\n") && !/\d{16}/.test(text)) editor.setRequest(read);
    else editor.setText(text);
    return null;
  }
  const { links, nodes, warnings } = await (await post(`import/auto?${new URLSearchParams(assumed)}`, bytes)).json();
  const request = await readDocument(editor.text()).catch(() => ({}));
  const settings = new Map((Array.isArray(request.nodes) ? request.nodes : []).map((node) => [String(node?.id), node]));
  editor.setRequest({ ...request, links, nodes: nodes.map((node) => ({ ...node, ...settings.get(node.id) })) });
  return warnings;
}
