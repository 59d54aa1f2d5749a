// Writes examples.ts. It compiles only if every route has a type, and every example of a request fits its type.
import { readFileSync, writeFileSync } from "node:fs";

const { paths } = JSON.parse(readFileSync("openapi.json", "utf8"));
const lines = ['import type { paths } from "./stanchion.js";'];
for (const [path, methods] of Object.entries(paths)) {
  for (const [method, operation] of Object.entries(methods)) {
    if (method === "parameters") continue;
    const route = `paths["${path}"]["${method}"]`;
    lines.push(`export type ${operation.operationId}Answers = ${route}["responses"];`);
    const example = operation.requestBody?.content["application/json"]?.example;
    if (example) {
      const type = `${route}["requestBody"]["content"]["application/json"]`;
      lines.push(`export const ${operation.operationId}: ${type} = ${JSON.stringify(example)};`);
    }
  }
}
writeFileSync("examples.ts", lines.join("\n") + "\n");
