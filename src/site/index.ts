import type { Registry } from '../registry/registry.js';
import type { SiteBuild, SiteOptions } from './build.js';

export type { SiteBuild, SiteOptions };

/** Writes a registry's docs site, with a copy of the registry. Writes nothing unless the whole registry verifies. */
export async function buildSite(registry: Registry, options: SiteOptions): Promise<SiteBuild> {
  return (await import('./build.js')).writeSite(registry, options);
}
