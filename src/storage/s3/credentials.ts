// AWS's usual order of credentials, without instance metadata: Waybill contacts only addresses that the user gave it.
import { InputError, messageOf } from '../../support/errors.js';
import type { Profile } from './settings.js';

export interface Credentials {
  accessKeyId: string;
  secretAccessKey: string;
  sessionToken?: string;
  expiration?: Date;
}

/** A profile that exists may hold only a region or an endpoint, and that is no fault. */
async function fromProfile({ name, settings }: Profile): Promise<Credentials | undefined> {
  try {
    return await (await import('@aws-sdk/credential-provider-ini')).fromIni()();
  } catch (error) {
    if (settings && messageOf(error).includes(`Could not resolve credentials using profile: [${name}]`))
      return undefined;
    throw error;
  }
}

async function find(profile: Profile): Promise<Credentials | undefined> {
  const { env } = process;
  if (env.AWS_ACCESS_KEY_ID && env.AWS_SECRET_ACCESS_KEY) {
    const sessionToken = env.AWS_SESSION_TOKEN || undefined;
    return { accessKeyId: env.AWS_ACCESS_KEY_ID, secretAccessKey: env.AWS_SECRET_ACCESS_KEY, sessionToken };
  }
  const named = env.AWS_PROFILE && (await fromProfile(profile));
  if (named) return named;
  if (env.AWS_WEB_IDENTITY_TOKEN_FILE)
    return (await import('@aws-sdk/credential-provider-web-identity')).fromTokenFile()();
  const byDefault = !env.AWS_PROFILE && profile.settings && (await fromProfile(profile));
  if (byDefault) return byDefault;
  if (!env.AWS_CONTAINER_CREDENTIALS_FULL_URI && !env.AWS_CONTAINER_CREDENTIALS_RELATIVE_URI) return undefined;
  return (await import('@aws-sdk/credential-provider-http')).fromHttp()();
}

/** Undefined when none are set up, which suits a public bucket. */
export function findCredentials(profile: Profile): Promise<Credentials | undefined> {
  return find(profile).catch((cause: unknown) => {
    throw new InputError('no-credentials', `cannot get AWS credentials: ${messageOf(cause)}`, {
      remedy: 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE to a profile that works.',
      cause,
    });
  });
}
