import { join } from 'node:path';
import { beforeAll, describe, expect, onTestFinished, test } from 'vitest';
import { loadSource, startMock } from '../../src/index.js';
import { ALERTMANAGER, alertmanagerDocument, startAlertmanager } from '../harness/alertmanager.js';
import { scratch, waybill } from '../harness/cli.js';
import { canRun, sdkFor } from '../harness/sdk.js';

const SILENCE = {
  matchers: [{ name: 'alertname', value: 'ReeferWarm', isRegex: false }],
  startsAt: new Date().toISOString(),
  endsAt: new Date(Date.now() + 3_600_000).toISOString(),
  createdBy: 'dispatch',
  comment: 'Defrosting',
};

describe.runIf(canRun(ALERTMANAGER, ['--version']))('Prometheus Alertmanager', () => {
  let file;
  let sdk;
  let baseUrl;
  beforeAll(async () => {
    file = join(scratch({ 'swagger.json': alertmanagerDocument() }), 'swagger.json');
    sdk = await sdkFor((await loadSource(file)).document);
    baseUrl = await startAlertmanager();
  });

  /** One program, for the real server and for the mock. */
  async function silenceAnAlert(client) {
    await sdk.orThrow(sdk.postAlerts(client, { body: [{ labels: { alertname: 'ReeferWarm' } }] }));
    const { silenceID } = await sdk.orThrow(sdk.postSilences(client, { body: SILENCE }));
    const path = { silenceID: /^[\da-f-]{36}$/.test(silenceID) ? silenceID : crypto.randomUUID() };
    return {
      silenceID,
      silence: await sdk.orThrow(sdk.getSilence(client, { path })),
      alerts: await sdk.orThrow(sdk.getAlerts(client, { query: { filter: ['alertname="ReeferWarm"'] } })),
    };
  }

  test('the strict client raises an alert, silences it and reads both back', async () => {
    const { silenceID, silence, alerts } = await silenceAnAlert(sdk.createClient({ baseUrl, validateRequests: true }));
    expect(silence).toMatchObject({ id: silenceID, comment: 'Defrosting', status: { state: 'active' } });
    expect(alerts).toMatchObject([{ labels: { alertname: 'ReeferWarm' }, status: { silencedBy: [silenceID] } }]);
  });

  test('the same program runs against the mock', async () => {
    const seen = [];
    const mock = await startMock(file, { onEvent: (event) => seen.push(event) });
    onTestFinished(() => mock.close());
    await silenceAnAlert(sdk.createClient({ baseUrl: `${mock.url}/api/v2` }));
    expect(seen.map(({ status }) => status)).toEqual([200, 200, 200, 200]);
    expect(seen[1].args.body).toEqual(SILENCE);
  });

  test('a 400 that is an object, where the document promises a string, keeps its status in both modes', async () => {
    const post = (options) => sdk.postSilences(sdk.createClient({ baseUrl, ...options }), { body: { matchers: 7 } });
    await expect(post()).rejects.toMatchObject({ status: 400, message: expect.stringContaining('the 400 response') });
    expect(await post({ mismatch: 'report' })).toMatchObject({
      status: 400,
      error: { code: 400 },
      mismatch: { errors: [{ path: '', message: 'must be a string' }] },
    });
  });

  test('waybill test reaches a silence by the id that the list gave, and finds that 400', async () => {
    await sdk.orThrow(sdk.postSilences(sdk.createClient({ baseUrl }), { body: SILENCE }));
    const report = async (...flags) => {
      const args = ['test', file, '--url', baseUrl, '--runs', '2', '--max-variations', '20', '--format', 'json'];
      const { operations } = JSON.parse((await waybill([...args, ...flags], { cwd: scratch() })).stdout);
      return Object.fromEntries(operations.map((each) => [each.operation, each]));
    };
    expect((await report())['GET /silence/{silenceID}']).toMatchObject({ outcome: 'passed' });
    const { failures } = (await report('--allow', 'POST', '--operations', 'postSilences'))['POST /silences'];
    expect(failures).toContainEqual(expect.objectContaining({ fault: 'invalid-body', status: 400 }));
  });
});
