// Waybill beside its peers on two versions of GitHub's API, at whatever size.
import { execFileSync } from 'node:child_process';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { initRegistry, loadKey, loadSource, openRegistry, publish } from '../../dist/index.js';
import { OASDIFF, PROJECT, REDOCLY, scratch, WAYBILL } from './measure.mjs';

export function diffs({ older, newer }) {
  return {
    waybill: { command: [...WAYBILL, 'diff', older, newer, '--format', 'json'], exitCodes: [1] },
    oasdiff: { command: [...OASDIFF, 'changelog', older, newer, '--format', 'json'] },
    redocly: { command: [...REDOCLY, 'diff', older, newer, '--format', 'json', '--fail-on', 'none'] },
  };
}

const UNAFFECTED = `repos/get repos/list-branches repos/get-commit pulls/get pulls/list pulls/create
  users/get-authenticated git/get-ref gists/get meta/get`.split(/\s+/);
const REMOVED = 'GET /organizations/{org}/dependabot/repository-access';

/** Checks of two consumers of ten operations, locked on the older version. The newer removes one of the second's. */
export async function checks({ older, newer }, verdicts = ['passes', 'fails']) {
  const top = scratch();
  const [folder, keyFile] = [join(top, 'registry'), join(top, 'key')];
  const env = { ...process.env, WAYBILL_REGISTRY: folder, XDG_CACHE_HOME: join(top, 'cache') };
  const registry = await openRegistry(folder);
  await initRegistry(registry, { keyFile });
  const release = async (file) =>
    publish(registry, 'github', await loadSource(file), { key: await loadKey(keyFile), lint: false });

  await release(older);
  const consumers = verdicts.map((verdict) => {
    const [cwd, fails] = [join(top, verdict), verdict === 'fails'];
    mkdirSync(cwd);
    writeFileSync(join(cwd, 'main.ts'), 'await dependabotRepositoryAccessForOrg(client);\n');
    const operations = fails ? [...UNAFFECTED.slice(1), REMOVED] : UNAFFECTED;
    execFileSync(WAYBILL[0], [WAYBILL[1], 'add', 'github', '--operations', operations.join()], { cwd, env });
    const inspect = (stdout) => {
      const rules = JSON.parse(stdout).contracts[0].findings.flatMap(({ change }) => change?.rule ?? []);
      if (rules.join() !== (fails ? 'operation-removed' : '')) throw new Error(`the check found: ${rules}`);
    };
    return [verdict, { command: [...WAYBILL, 'check', '--format', 'json'], cwd, env, exitCodes: [+fails], inspect }];
  });
  await release(newer);
  return Object.fromEntries(consumers);
}

const TEN = `repos/get repos/list-for-org issues/create issues/list-for-repo issues/create-comment pulls/get
  pulls/create pulls/merge users/get-authenticated actions/list-workflow-runs`.split(/\s+/);

/** They write to `ten/`, `github/`, `redocly.ts` and `types.ts` in `cwd`. */
export function generators(file, cwd) {
  const script = `
    import { loadSource } from ${JSON.stringify(pathToFileURL(join(PROJECT, 'dist/index.js')))};
    import { writeSdk } from ${JSON.stringify(pathToFileURL(join(PROJECT, 'bench/support/sdk.mjs')))};
    const [source, folder, ...operations] = process.argv.slice(1);
    await writeSdk(folder, (await loadSource(source)).document, { slice: { operations } });`;
  const waybill = [process.execPath, '--input-type=module', '-e', script, file];
  const openapiTypescript = [process.execPath, join(PROJECT, 'node_modules/openapi-typescript/bin/cli.js')];
  return {
    ten: { command: [...waybill, 'ten', ...TEN], cwd },
    all: { command: [...waybill, 'github'], cwd },
    redocly: { command: [...REDOCLY, 'generate-client', file, '-o', 'redocly.ts'], cwd },
    types: { command: [...openapiTypescript, file, '-o', 'types.ts'], cwd },
  };
}
