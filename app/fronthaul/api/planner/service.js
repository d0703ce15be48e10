// Calls to the service. Paths are relative, so the page works under any prefix.

import { byId } from "./dom.js";

export class Problem extends Error {
  constructor(body) {
    super(body.detail);
    this.body = body;
  }
}

export async function post(path, body, signal) {
  const token = byId("token").value.trim();
  const headers = { "Content-Type": "application/json", ...(token && { Authorization: `Bearer ${token}` }) };
  const response = await fetch(path, { method: "POST", headers, body, signal });
  if (response.ok) return response;
  if (response.headers.get("Content-Type") === "application/problem+json") throw new Problem(await response.json());
  throw new Error(`it answered ${response.status} ${response.statusText}`);
}

/** JSON or YAML as the service reads it. */
export const readDocument = async (body, signal) => (await post("read", body, signal)).json();

/** The examples, the algorithms and whether a token is needed: the spec has them all, and needs no token. */
export async function describe() {
  const spec = await (await fetch("openapi.json")).json();
  return {
    examples: spec.paths["/schedule"].post.requestBody.content["application/json"].examples,
    algorithms: spec.components.schemas.AlgorithmName.enum,
    needsToken: !spec.paths["/schedule"].post.security.some((option) => Object.keys(option).length === 0),
  };
}
