// Where the store is, by the variables and the profile that AWS's own tools read. The variables come first.

import { readFileSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';
import { quietly } from '../../support/errors.js';

/** A setting that is indented under another is named as `s3.endpoint_url`. */
type Section = Map<string, string>;

export interface Profile {
  name: string;
  /** Undefined when neither file has the profile. */
  settings: Section | undefined;
  /** The `services` section that it names. */
  services: Section | undefined;
}

/** A file that cannot be read holds nothing, as for AWS's own SDK. */
function sectionsIn(path: string): Map<string, Section> {
  const sections = new Map<string, Section>();
  const text = quietly(() => readFileSync(path.replace(/^~(?=[/\\])/, homedir), 'utf8')) ?? '';
  let section: Section = new Map();
  let parent: string | undefined;
  for (const line of text.split(/\r?\n/).map((each) => each.replace(/(^|\s)[#;].*/, ''))) {
    const title = /^\s*\[(.*)\]/.exec(line)?.[1]?.replace(/["']/g, '').replace(/\s+/g, ' ').trim();
    const [, indent, name, value = ''] = /^(\s*)([\w-]+)\s*=(.*)/.exec(line) ?? [];
    if (title !== undefined) {
      [section, parent] = [sections.get(title) ?? new Map(), undefined];
      sections.set(title, section);
    } else if (name && indent && parent) {
      section.set(`${parent}.${name}`, value.trim());
    } else if (name) {
      section.set(name, value.trim());
      parent = value.trim() === '' ? name : undefined;
    }
  }
  return sections;
}

export function readProfile(): Profile {
  const { env } = process;
  const name = env.AWS_PROFILE || 'default';
  const config = sectionsIn(env.AWS_CONFIG_FILE || join(homedir(), '.aws/config'));
  const credentials = sectionsIn(env.AWS_SHARED_CREDENTIALS_FILE || join(homedir(), '.aws/credentials'));
  const found = [name === 'default' && config.get(name), config.get(`profile ${name}`), credentials.get(name)];
  const settings = found.some(Boolean) ? new Map(found.flatMap((section) => [...(section || [])])) : undefined;
  return { name, settings, services: config.get(`services ${settings?.get('services')}`) };
}

export function regionOf({ settings }: Profile): string {
  return process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || settings?.get('region') || 'us-east-1';
}

/** Undefined for AWS itself. */
export function endpointOf({ settings, services }: Profile): string | undefined {
  const { env } = process;
  const ignored = env.AWS_IGNORE_CONFIGURED_ENDPOINT_URLS || settings?.get('ignore_configured_endpoint_urls');
  if (ignored?.toLowerCase() === 'true') return undefined;
  const endpoint =
    env.AWS_ENDPOINT_URL_S3 ||
    env.AWS_ENDPOINT_URL ||
    services?.get('s3.endpoint_url') ||
    settings?.get('endpoint_url');
  return endpoint?.replace(/\/+$/, '') || undefined;
}

/** The regions that are not under amazonaws.com, by the start of their names. */
const DOMAINS = Object.entries({
  'cn-': 'amazonaws.com.cn',
  'eusc-': 'amazonaws.eu',
  'eu-isoe-': 'cloud.adc-e.uk',
  'us-iso-': 'c2s.ic.gov',
  'us-isob-': 'sc2s.sgov.gov',
  'us-isof-': 'csp.hci.ic.gov',
});

export function addressAtAws(bucket: string, region: string): string {
  const host = `s3.${region}.${DOMAINS.find(([start]) => region.startsWith(start))?.[1] ?? 'amazonaws.com'}`;
  // AWS's certificate covers one label before its host.
  return /[._]/.test(bucket) ? `https://${host}/${bucket}` : `https://${bucket}.${host}`;
}
