// Each module gets a fresh thread. So it cannot print into our results, end the process or keep it alive, and two
// versions of a contract share no module cache and no Zod registry.
import { isMainThread, parentPort, Worker, workerData } from 'node:worker_threads';
import { InputError, messageOf, WaybillError } from '../../support/errors.js';
import { packageFile } from '../../support/files.js';
import { MODULE_SECONDS } from '../limits.js';
import type { ModuleJob, ModuleResult } from './evaluate.js';

type Answer = { result: ModuleResult | undefined } | { code: string; message: string; remedy: string | undefined };

async function answer(job: ModuleJob): Promise<Answer> {
  const { evaluate } = await import('./evaluate.js');
  try {
    return { result: await evaluate(job) };
  } catch (error) {
    if (!(error instanceof WaybillError)) throw error;
    return { code: error.code, message: error.message, remedy: error.remedy };
  }
}

/** Starts this very file as a thread. Before it is compiled, that takes a TypeScript loader. */
function startThread(waybillJob: ModuleJob): Worker {
  const options = { workerData: { waybillJob }, stdout: true, execArgv: [] };
  if (!import.meta.url.endsWith('.ts')) return new Worker(packageFile('dist/module-thread.js'), options);
  const self = JSON.stringify(import.meta.url);
  return new Worker(`require('node:module').createRequire(${self})('jiti').createJiti(${self}).import(${self})`, {
    ...options,
    eval: true,
  });
}

export async function evaluateInIsolation(job: ModuleJob): Promise<ModuleResult | undefined> {
  const thread = startThread(job);
  thread.stdout.on('data', (chunk) => process.stderr.write(chunk));
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const fail = (reason: string) =>
        reject(
          new InputError('module-failed', `${job.name}: the module ${reason}`, {
            remedy: 'Keep the contract in a module that only defines it.',
          }),
        );
      timer = setTimeout(() => fail(`did not finish loading in ${MODULE_SECONDS} s`), MODULE_SECONDS * 1000);
      thread.on('error', (error) => fail(`failed: ${messageOf(error)}`));
      thread.on('exit', () => fail('exited before it had loaded'));
      thread.on('message', ({ waybillAnswer }: { waybillAnswer?: Answer }) => {
        if (!waybillAnswer) return;
        if ('result' in waybillAnswer) resolve(waybillAnswer.result);
        else reject(new InputError(waybillAnswer.code, waybillAnswer.message, { remedy: waybillAnswer.remedy }));
      });
    });
  } finally {
    clearTimeout(timer);
    await thread.terminate();
  }
}

if (!isMainThread && workerData?.waybillJob) {
  const job: ModuleJob = workerData.waybillJob;
  workerData.waybillJob = undefined;
  void answer(job).then((waybillAnswer) => parentPort?.postMessage({ waybillAnswer }));
}
