import { randomBytes } from 'node:crypto';
import { cleanLine, firstCharacters } from '../../common/text.js';
import { checkProfile, type Profile } from '../users/profile.js';

const notGiven = '(not given)';
/** The top-level domain `.invalid` is reserved, so nothing can ever be sent there. */
const noEmail = 'not-given@email.invalid';

/** A valid profile, whatever the claims are. It makes up nothing that could pass for a fact. */
export function profileFromClaims(subject: string, claims: Record<string, unknown>): Profile {
  const claim = (name: string, most: number): string => {
    const value = claims[name];
    return typeof value === 'string' ? shorten(value, most) : '';
  };
  // Short enough to take a suffix.
  const ssoId = claim('preferred_username', 240) || claim('email', 240) || shorten(subject, 240) || 'member';
  const [first = '', ...rest] = claim('name', 100).split(/\s+/);
  const profile = {
    ssoId,
    firstName: claim('given_name', 100) || first || shorten(ssoId, 100),
    lastName: claim('family_name', 100) || rest.join(' ') || notGiven,
    email: claim('email', 255),
  };
  return checkProfile(profile).length === 0 ? profile : { ...profile, email: noEmail };
}

/** For when the ssoId is somebody else's. */
export function withDistinctSsoId(profile: Profile): Profile {
  return { ...profile, ssoId: `${profile.ssoId}-${randomBytes(3).toString('hex')}` };
}

function shorten(text: string, most: number): string {
  return firstCharacters(cleanLine(text), most).trim();
}
