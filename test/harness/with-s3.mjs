// Runs a command beside Ceph's S3 gateway, in memory and on free loopback ports: node with-s3.mjs npm test
// The command finds it in TEST_S3_ENDPOINT. Needs Debian's ceph-mon, ceph-osd and radosgw.
import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';

async function freePorts(count) {
  const servers = Array.from({ length: count }, () => createServer().listen(0, '127.0.0.1'));
  await Promise.all(servers.map((server) => once(server, 'listening')));
  const ports = servers.map((server) => server.address().port);
  await Promise.all(servers.map((server) => once(server.close(), 'close')));
  return ports;
}

const folder = mkdtempSync(join(tmpdir(), 'waybill-s3-'));
const daemons = [];
process.on('exit', () => {
  for (const daemon of daemons) daemon.kill('SIGKILL');
  rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
});
for (const signal of ['SIGINT', 'SIGTERM']) process.on(signal, () => process.exit(1));

const [monitorPort, gatewayPort] = await freePorts(2);
const [cluster, monitor] = [crypto.randomUUID(), `[v2:127.0.0.1:${monitorPort}]`];
const settings = {
  fsid: cluster,
  mon_host: monitor,
  public_addr: '127.0.0.1',
  cluster_addr: '127.0.0.1',
  ms_bind_msgr1: false,
  ms_mon_client_mode: 'crc',
  ...Object.fromEntries(['cluster', 'service', 'client'].map((party) => [`auth_${party}_required`, 'none'])),
  ...Object.fromEntries(['mon', 'osd', 'rgw'].map((daemon) => [`${daemon}_data`, join(folder, daemon)])),
  osd_objectstore: 'memstore',
  osd_pool_default_size: 1,
  osd_pool_default_pg_num: 4,
  osd_pool_default_pgp_num: 4,
  osd_crush_chooseleaf_type: 0,
  mon_data_avail_crit: 0,
  run_dir: folder,
  admin_socket: '',
  log_file: join(folder, '$name.log'),
  mon_cluster_log_file: join(folder, 'cluster.log'),
  rgw_frontends: `beast endpoint=127.0.0.1:${gatewayPort}`,
  // Small pages, so that every longer listing has several.
  rgw_max_listing_results: 20,
};
const env = { ...process.env, CEPH_CONF: join(folder, 'ceph.conf') };
writeFileSync(env.CEPH_CONF, ['[global]', ...Object.entries(settings).map((pair) => pair.join(' = ')), ''].join('\n'));
for (const daemon of ['mon', 'osd', 'rgw']) mkdirSync(join(folder, daemon));

const step = (program, ...args) => execFileSync(program, args, { env, stdio: 'pipe', timeout: 180_000 });
const start = (program, ...args) => daemons.push(spawn(program, ['-f', ...args], { env, stdio: 'ignore' }));
step('monmaptool', '--create', '--fsid', cluster, '--addv', 'a', monitor, join(folder, 'monmap'));
step('ceph-mon', '--mkfs', '-i', 'a', '--monmap', join(folder, 'monmap'));
start('ceph-mon', '-i', 'a');
step('ceph', 'osd', 'create');
step('ceph-osd', '-i', '0', '--mkfs');
start('ceph-osd', '-i', '0');
start('radosgw');

const endpoint = `http://127.0.0.1:${gatewayPort}`;
for (let seconds = 0; !(await fetch(endpoint).catch(() => undefined))?.ok; seconds++) {
  if (seconds === 240) throw new Error("Ceph's gateway did not start");
  await sleep(1000);
}
step('radosgw-admin', 'user', 'create', '--uid=test', '--display-name=test', '--access-key=test', '--secret-key=test');

const [command, ...args] = process.argv.slice(2);
const child = spawn(command, args, { env: { ...process.env, TEST_S3_ENDPOINT: endpoint }, stdio: 'inherit' });
process.exit((await once(child, 'exit'))[0] ?? 1);
