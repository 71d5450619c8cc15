// Debian's Prometheus Alertmanager: a server, and a Swagger document, that were written without Waybill in mind.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { afterAll } from 'vitest';
import { scratch } from './cli.js';

export const ALERTMANAGER = '/usr/bin/prometheus-alertmanager';

const running = [];
afterAll(() => {
  for (const child of running.splice(0)) child.kill();
});

/** The package has no file for its document, and the server no route. go-swagger compiles it in, as indented JSON. */
export function alertmanagerDocument() {
  const program = readFileSync(ALERTMANAGER);
  const start = program.indexOf('{\n  "consumes": [');
  if (start < 0) throw new Error(`${ALERTMANAGER} holds no Swagger document`);
  return program.toString('utf8', start, program.indexOf('\n}', start) + 2);
}

/** Starts one on loopback with clustering off, and gives the address of its API. Its receiver notifies nobody. */
export function startAlertmanager() {
  const cwd = scratch({ 'config.yml': { route: { receiver: 'nobody' }, receivers: [{ name: 'nobody' }] } });
  const flags = ['--config.file=config.yml', '--storage.path=data', '--web.listen-address=127.0.0.1:0'];
  const child = spawn(ALERTMANAGER, [...flags, '--cluster.listen-address='], { cwd });
  running.push(child);
  return new Promise((resolve, reject) => {
    let log = '';
    child.stderr.on('data', (text) => {
      log += text;
      const [, address] = /Listening on" address=(\S+)\s/.exec(log) ?? [];
      if (address) resolve(`http://${address}/api/v2`);
    });
    child.on('error', reject).on('exit', (code) => reject(new Error(`Alertmanager exited ${code}: ${log}`)));
  });
}
