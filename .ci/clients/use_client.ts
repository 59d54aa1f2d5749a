// Uses the generated types as a program would. Its arguments are the server's address and a team's key.
import createClient from "openapi-fetch";
import type { components, paths } from "./stanchion.js";

declare const process: { argv: string[] };

type Column = components["schemas"]["ColumnsCheckRequest"];
type Batch = components["schemas"]["BatchRequest"];

const [baseUrl, key] = process.argv.slice(2);
const client = createClient<paths>({ baseUrl, headers: { Authorization: `Bearer ${key}` } });
const params = { header: { Prefer: "wait=60" } };

function expect(condition: unknown, answer: unknown): asserts condition {
  if (!condition) throw new Error(`Unexpected answer: ${JSON.stringify(answer).slice(0, 2000)}`);
}

const base = {
  section: { type: "encased", profile: "HEB 260", b_mm: 400, h_mm: 400, bars: [{ y_mm: 160, z_mm: 160, d_mm: 20 }] },
  steel: "S355",
  concrete: "C40/50",
  loads: [{ N_Ed_kN: 2000, N_G_Ed_kN: 1500 }],
} satisfies Partial<Column>;

// @ts-expect-error A single check needs the length.
export const withoutLength: Column = base;
// @ts-expect-error A mistyped field is refused.
export const mistyped: Column = { ...base, length_m: 4, lenght_m: 4 };

const check = await client.POST("/v1/columns/check", { params, body: { ...base, length_m: 4 } });
expect(check.data?.result?.verdict === "pass", check);
const resistance: number | null | undefined = check.data.result.values.N_pl_Rd_kN;
expect(resistance && resistance > 2000, check);

const upload = await client.POST("/v1/files", {
  params: { query: { name: "lengths.csv" } },
  headers: { "Content-Type": "application/octet-stream" },
  body: "label,length_m\nC1,3\nC2,4\n",
  bodySerializer: (content) => content,
});
expect(upload.data, upload);

const batches: Batch[] = [
  { base, sweep: { length_m: [3, 4] } },
  { base, cases: [{ length_m: 3 }, { length_m: 4, section: { b_mm: 400 } }] },
  { base, table: { columns: { label: ["C1", null], length_m: [3, 4] } } },
  { base, table: { file: upload.data.id } },
];
for (const body of batches) {
  const batch = await client.POST("/v1/columns/check/batch", { params, body });
  expect(batch.data?.result?.values.pass === 2, batch);
  expect(batch.data.result.cases[1].utilisation === check.data.result.utilisation, batch);
}

console.log("The TypeScript client works.");
