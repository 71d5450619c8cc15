// Signed requests to one bucket.
import { AwsV4Signer } from 'aws4fetch';
import { InputError } from '../../support/errors.js';
import { sha256 } from '../../support/hash.js';
import type { Answer, Request } from '../../support/http.js';
import { send } from '../request.js';
import { type Credentials, findCredentials } from './credentials.js';

export interface BucketRequest extends Partial<Omit<Request, 'url'>> {
  key?: string;
  query?: Record<string, string>;
}

/** As Signature Version 4 spells it. */
function encode(text: string): string {
  return encodeURIComponent(text).replace(/[!'()*]/g, (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`);
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };

/** The text of each element of this name. S3's answers are flat enough for that. */
export function xmlTexts(xml: string, element: string): string[] {
  return [...xml.matchAll(new RegExp(`<${element}>([^<]*)</${element}>`, 'g'))].map(([, text = '']) =>
    text.replace(/&(?:#(\d{1,5})|(\w+));/g, (whole, code?: string, name?: string) =>
      code ? String.fromCharCode(Number(code)) : (ENTITIES[name ?? ''] ?? whole),
    ),
  );
}

export class Bucket {
  readonly endpoint = (process.env.AWS_ENDPOINT_URL_S3 || process.env.AWS_ENDPOINT_URL)?.replace(/\/+$/, '');
  readonly #name: string;
  #region = process.env.AWS_REGION || process.env.AWS_DEFAULT_REGION || 'us-east-1';
  #credentials: Promise<Credentials | undefined> | undefined;

  constructor(name: string) {
    this.#name = name;
    if (!/^[a-z0-9][a-z0-9._-]{1,253}[a-z0-9]$/.test(name)) {
      throw new InputError('bad-address', `"${name}" is not the name of a bucket`, {
        remedy: 'Write s3://bucket/prefix.',
      });
    }
    if (this.endpoint && !(/^https?:/.test(this.endpoint) && URL.canParse(this.endpoint))) {
      throw new InputError('bad-address', 'AWS_ENDPOINT_URL is not an http: or https: URL', { remedy: 'Correct it.' });
    }
  }

  #address(): string {
    if (this.endpoint) return `${this.endpoint}/${this.#name}`;
    const host = `s3.${this.#region}.amazonaws.com${this.#region.startsWith('cn-') ? '.cn' : ''}`;
    // AWS's certificate covers one label before its host.
    return /[._]/.test(this.#name) ? `https://${host}/${this.#name}` : `https://${this.#name}.${host}`;
  }

  async #currentCredentials(): Promise<Credentials | undefined> {
    const known = await this.#credentials;
    if (!this.#credentials || (known?.expiration?.getTime() ?? Infinity) < Date.now() + 60_000)
      this.#credentials = findCredentials();
    return this.#credentials;
  }

  async #signed({ key = '', query = {}, method = 'GET', headers, body }: BucketRequest): Promise<Request> {
    const search = Object.entries(query).map(([name, value]) => `${name}=${encode(value)}`);
    const url = new URL(`${this.#address()}/${key.split('/').map(encode).join('/')}`);
    url.search = search.join('&');
    const unsigned = { ...headers, 'x-amz-content-sha256': sha256(body ?? '') };
    const credentials = await this.#currentCredentials();
    if (!credentials) return { url, method, headers: unsigned, body };
    const signer = new AwsV4Signer({
      ...credentials,
      url: url.href,
      method,
      headers: unsigned,
      service: 's3',
      region: this.#region,
    });
    return { url, method, headers: Object.fromEntries((await signer.sign()).headers), body };
  }

  async send(name: string, request: BucketRequest): Promise<Answer & { retried: boolean }> {
    const regionUsed = this.#region;
    const answer = await send(name, () => this.#signed(request));
    const region = String(
      answer.headers['x-amz-bucket-region'] ?? xmlTexts(answer.body.toString('utf8', 0, 2000), 'Region')[0] ?? '',
    );
    if (![301, 307, 400].includes(answer.status) || !/^[a-z0-9-]+$/.test(region) || region === regionUsed)
      return answer;
    this.#region = region;
    return send(name, () => this.#signed(request));
  }
}
