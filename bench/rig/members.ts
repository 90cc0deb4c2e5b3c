import { mutate } from './library.js';
import { loginCall } from './requests.js';
import { callOnce, type Server } from './servers.js';

/** The same server, with the token of a new member. */
export async function asMember(server: Server, name: string): Promise<Server & { userId: string }> {
  const [ssoId, password] = [name, `the password of the ${name}`];
  const input = { ssoId, password, firstName: name, lastName: 'Member', email: `${name}@example.com` };
  await mutate(server, '$input: CreateUserInput!', 'createUser(input: $input)', { input });
  const { token, user } = (await callOnce(server, loginCall(server, ssoId, password))).login;
  return { ...server, name, token, userId: user.id };
}
