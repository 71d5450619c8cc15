import { scratch, waybill, waybillOk } from './cli.js';
import { api } from './registry.js';

/** A team with a key, a cache of its own and a registry in `store` that holds loads@1.0.0. */
export async function teamOn(store) {
  const cwd = scratch({ 'v1.json': api(), 'v2.json': api({ equipment: ['dry'] }) });
  const cache = scratch();
  const options = (address, env = {}) => ({
    cwd,
    env: { ...store.env, WAYBILL_KEY: 'root.key', WAYBILL_REGISTRY: address, WAYBILL_CACHE: cache, ...env },
  });
  const write = (...args) => waybillOk(args, options(store.address));
  const { root } = (await write('init', '--format', 'json')).json();
  await write('publish', 'loads', 'v1.json');
  return {
    cwd,
    cache,
    root,
    write,
    read: (...args) => waybill(args, options(store.readAddress)),
    /** With other variables, such as another registry or endpoint. */
    with: (env, ...args) => waybill(args, options(store.readAddress, env)),
  };
}
