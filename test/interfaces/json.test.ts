// The names and types in each command's JSON, and its exit code. A line may be added to the snapshot; nothing released may go.
import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { PROJECT, scratch, waybill, waybillServer } from '../harness/cli.js';
import { fleet } from '../harness/consumer.js';
import { allCommands } from '../harness/help.js';

/** What these hold is the user's own data, or has the user's own names as keys. */
const OPEN = /\.(value|definition|components|heads|logs|statuses|levels|fields|errorFields|sends)$/;

function shapeOf(value, path = '') {
  const type = Array.isArray(value) ? 'list' : value === null ? 'null' : typeof value;
  if (OPEN.test(path)) return [path];
  if (type === 'list') return [`${path}[]`, ...value.flatMap((item) => shapeOf(item, `${path}[]`))];
  if (type !== 'object') return [`${path} ${type}`];
  return Object.entries(value).flatMap(([key, item]) => shapeOf(item, `${path}.${key}`));
}

const STORY = `
  init
  build v1.json -o built.yaml
  lint v1.json
  diff v1.json v2.json
  publish fleet v1.json
  deploy fleet@1.0.0 --env production --at 2025-01-01T00:00Z
  add fleet
  generate
  narrow --fields
  register --name tms --env production
  publish fleet@1.1.0 v2.json --dry-run
  publish fleet v2.json
  check
  can-i-deploy fleet@2.0.0 --env production
  consumers fleet --env production
  retire fleet@1.0.0 --env production --check
  deprecate fleet@1.0.0 --reason old --successor 2.0.0 --sunset 2099-01-01
  retire fleet@1.0.0 --env production --at 2025-02-01T00:00Z
  update --latest
  yank fleet@1.0.0 --reason wrong
  key create second.key
  key grant second.key.pub --contracts fleet --actions publish
  policy fleet --signers 2
  publish fleet v3.json --propose v3.proposal
  approve v3.proposal --key second.key
  key create third.key
  key rotate second third.key
  key revoke second --disown-since 2025-01-01
  key list
  checkpoint
  list
  list fleet
  log fleet
  verify
  lookup fleet --at 2025-01-15 --schema Load
  lookup fleet --timeline
  lookup fleet@1.0.0
  lookup --file v1.json
  validate fleet load.json --schema Load --at 2025-01-15
  evidence fleet --at 2025-01-15 -o proof
  verify proof
  evidence fleet@2.0.0 --dsse -o release.jsonl
  mirror copy
  site -o public
  audit verify audit/decisions.jsonl
  audit replay audit/decisions.jsonl --registry audit/registry
  show fleet@9.0.0
  set-aside contracts/fleet/00000002.entry --reason wrong
  lookup fleet --at 2025-01-15 --since registry/checkpoints/00000001.entry
  deprecate fleet@2.x
  import earlier 1.0.0@2024-01-01=v1.json 1.1.0@2024-02-01=v2.json
  publish earlier v3.json --label 2024-06-20 --commit 5f3c9a1 --notes Pings
  list earlier`;

const addsPing = (_, schemas) => {
  schemas.Ping.properties.heading = { type: 'number' };
};
const dropsWeight = (_, { Load }) => {
  Load.properties.weight.type = 'string';
};

test("each command's JSON and exit code are as released", async () => {
  const cwd = scratch({
    'v1.json': fleet(),
    'v2.json': fleet(dropsWeight),
    'v3.json': fleet((document, schemas) => [dropsWeight, addsPing].map((edit) => edit(document, schemas))),
    'load.json': { id: 7 },
    'tsconfig.json': { compilerOptions: { module: 'nodenext', strict: true }, files: ['main.ts'] },
    'main.ts': `import { getLoad } from './generated/fleet/index.js';
      export const read = (client: never) => getLoad(client, { path: { id: '1' } });`,
  });
  cpSync(join(PROJECT, 'test/fixtures/formats/audit-1'), join(cwd, 'audit'), { recursive: true });
  const options = { cwd, env: { WAYBILL_KEY: join(cwd, 'root.key') } };
  const shapes = new Map();
  const note = (line, ending, json) => shapes.set(line, [ending, ...[...new Set(shapeOf(json))].sort()]);
  const tell = async (line, ...more) => {
    const result = await waybill([...line.split(' '), ...more, '--format', 'json'], options);
    note(line, `exit ${result.code}`, result.json());
  };

  for (const line of STORY.trim().split(/\n */)) await tell(line);
  const urls = {};
  for (const line of ['serve', 'mock v2.json']) {
    const { child, log, ...json } = await waybillServer(line.split(' '), options);
    note(line, 'keeps running', json);
    urls[line] = json.url;
  }
  await tell('test v1.json --seed 1 --runs 1', '--url', urls['mock v2.json']);

  const text = [...shapes].map(([line, shape]) => `waybill ${line}\n${shape.map((one) => `  ${one}\n`).join('')}`);
  await expect(text.join('')).toMatchFileSnapshot('json.txt');
  const isTold = ({ name }) => name === 'completion' || [...shapes.keys()].some((line) => line.startsWith(name));
  expect((await allCommands()).filter((command) => !isTold(command))).toEqual([]);
});
