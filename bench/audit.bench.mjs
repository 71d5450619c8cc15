// Logged validation, verifying a long validation log, and verifying a registry against its bare signature checks.
import { execFileSync } from 'node:child_process';
import { createPublicKey, hash, verify } from 'node:crypto';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { largeRegistry } from './support/large-registry.mjs';
import { measure, median, PROJECT, RUNS, scratch, show, target, WAYBILL } from './support/measure.mjs';

const RECORDS = Number(process.env.BENCH_RECORDS ?? 1_000_000);
const ENTRIES = 10_000;
// The writer gets one core, where the system can see to that.
const ONE_CORE = process.platform === 'linux' ? ['taskset', '-c', '0'] : [];
const cwd = scratch();
const waybill = (...args) => execFileSync(WAYBILL[0], [WAYBILL[1], ...args], { cwd, stdio: 'pipe', encoding: 'utf8' });

function validationLogs() {
  const key = ['--key', 'root.key'];
  waybill('init', ...key);
  waybill('publish', 'freight@1.0.0', join(PROJECT, 'examples/freight/contracts/v1.0.0.ts'), ...key);
  waybill('deploy', 'freight@1.0.0', '--env', 'production', ...key);
  waybill('add', 'freight', '--targets', 'audit');
  const [example] = JSON.parse(waybill('show', 'freight@1.0.0')).components.schemas.Telemetry.examples;
  writeFileSync(
    join(cwd, 'write.ts'),
    `import { readFileSync } from 'node:fs';
    import { openValidationLog } from './generated/freight/audit.js';
    import { decodeTelemetry } from './generated/freight/index.js';
    const [file, count, ...redact] = process.argv.slice(2);
    const log = openValidationLog({ file, key: readFileSync('root.key', 'utf8'), redact });
    const texts = Array.from({ length: 1000 }, (_, sequence) => JSON.stringify({ ...${JSON.stringify(example)}, sequence }));
    for (let index = 0; index < Number(count); index++) {
      if (!decodeTelemetry(JSON.parse(texts[index % 1000]), { onDecision: log.record }).ok) throw new Error('invalid');
    }
    log.close();`,
  );
  buildSync({
    entryPoints: [join(cwd, 'write.ts')],
    outfile: join(cwd, 'write.mjs'),
    bundle: true,
    platform: 'node',
    format: 'esm',
  });
  const write = (file, count, ...redact) =>
    measure([...ONE_CORE, process.execPath, 'write.mjs', file, String(count), ...redact], {
      cwd,
      runs: 1,
      before: () => rmSync(join(cwd, file), { force: true }),
    });

  console.log('Parsing, validating, logging, signing and syncing telemetry, as a whole process:');
  const plain = write('long.jsonl', RECORDS);
  show(`${RECORDS} messages, ${Math.round(statSync(join(cwd, 'long.jsonl')).size / 2 ** 20)} MiB of log`, plain);
  show(
    `${RECORDS / 10} messages with two fields redacted`,
    write('short.jsonl', RECORDS / 10, 'truckId', 'position.latitude'),
  );
  target('logged messages a second', RECORDS / plain.seconds, { atLeast: 50_000 });

  const check = (command, file) =>
    measure([...WAYBILL, 'audit', command, file, '--signer', 'root.key.pub'], { cwd, runs: 1 });
  const [short, long] = [check('verify', 'short.jsonl'), check('verify', 'long.jsonl')];
  show(`audit verify of ${RECORDS / 10} records`, short);
  show(`audit verify of ${RECORDS} records`, long);
  show(`audit replay of ${RECORDS / 10} records`, check('replay', 'short.jsonl'));
  target('peak memory for ten times the records, as a ratio', long.mebibytes / short.mebibytes, { atMost: 1.2 });
}

/** Ed25519 alone on the entries' own signatures: the files are read and hashed, and the key imported, beforehand. */
function bareSignatureChecks(log) {
  const header = Buffer.from('SSHSIG\0\0\0\x07waybill\0\0\0\0\0\0\0\x06sha512\0\0\0\x40', 'latin1');
  const entries = readdirSync(log).map((name) => {
    const [json, armoured] = readFileSync(join(log, name), 'utf8').split(/-----\w+ SSH SIGNATURE-----\n/);
    return { signed: Buffer.concat([header, hash('sha512', json, 'buffer')]), blob: Buffer.from(armoured, 'base64') };
  });
  const x = entries[0].blob.subarray(33, 65).toString('base64url');
  const key = createPublicKey({ key: { kty: 'OKP', crv: 'Ed25519', x }, format: 'jwk' });
  const runs = Array.from({ length: RUNS }, () => {
    const [start, cpu] = [performance.now(), process.cpuUsage()];
    for (const { signed, blob } of entries)
      if (!verify(null, signed, key, blob.subarray(-64))) throw new Error('bad signature');
    const { user, system } = process.cpuUsage(cpu);
    return [(performance.now() - start) / 1000, (user + system) / 1e6];
  });
  return { seconds: median(runs.map(([wall]) => wall)), cpuSeconds: median(runs.map(([, cpu]) => cpu)) };
}

async function registryVerification() {
  const { folder, root } = await largeRegistry(scratch(), { entries: ENTRIES });
  const bare = bareSignatureChecks(join(folder, 'contracts/contract-1'));
  const whole = measure([...WAYBILL, 'verify', '--registry', folder, '--root', root]);
  console.log(`A registry of ${ENTRIES} entries and ${ENTRIES / 10} documents:`);
  console.log(
    `  bare signature checks, in one thread: ${bare.seconds.toFixed(2)} s (CPU ${bare.cpuSeconds.toFixed(2)} s)`,
  );
  show('waybill verify, as a whole process', whole);
  target('verify over the bare checks, in wall time', whole.seconds / bare.seconds, { atMost: 2 });
  console.log(`  in CPU time, over all threads, the ratio is ${(whole.cpuSeconds / bare.cpuSeconds).toFixed(2)}`);
}

validationLogs();
await registryVerification();
