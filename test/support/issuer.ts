import { randomUUID } from 'node:crypto';
import { once } from 'node:events';
import { createServer } from 'node:http';
import { exportJWK, generateKeyPair, SignJWT } from 'jose';

export const audience = 'holdall-test';

export async function newKey(alg = 'ES256', kid: string | null = randomUUID()) {
  const { publicKey, privateKey } = await generateKeyPair(alg);
  const header = { alg, ...(kid && { kid }) };
  return { header, privateKey, jwk: { ...(await exportJWK(publicKey)), ...header } };
}

/** An OpenID Connect provider on a loopback port: discovery, a key set, and tokens. */
export class TestIssuer {
  url = '';
  keys: Awaited<ReturnType<typeof newKey>>[] = [];
  mood: 'well' | 'down' | 'silent' | 'garbled' | 'misnamed' = 'well';
  keyFetches = 0;

  private readonly server = createServer((req, res) => {
    if (this.mood === 'silent') return;
    if (this.mood === 'down') return void req.socket.destroy();
    if (this.mood === 'garbled') return void res.end('<html>');
    const { origin } = new URL(this.url);
    if (req.url === '/realm/.well-known/openid-configuration') {
      const issuer = this.mood === 'misnamed' ? origin : this.url;
      return void res.end(JSON.stringify({ issuer, jwks_uri: `${origin}/keys` }));
    }
    if (req.url !== '/keys') return void res.writeHead(404).end();
    this.keyFetches++;
    res.end(JSON.stringify({ keys: this.keys.map((key) => key.jwk) }));
  });

  async start() {
    this.keys = [await newKey()];
    await once(this.server.listen(0, '127.0.0.1'), 'listening');
    this.url = `http://127.0.0.1:${this.server.address().port}/realm/`;
    return this;
  }

  stop() {
    this.server.close().closeAllConnections();
  }

  get settings() {
    return { HOLDALL_OIDC_ISSUER: this.url, HOLDALL_OIDC_AUDIENCE: audience };
  }

  claims(changes = {}) {
    return { iss: this.url, aud: audience, sub: randomUUID(), exp: Date.now() / 1000 + 3600, ...changes };
  }

  sign(changes = {}, { header, privateKey } = this.keys[0]) {
    return new SignJWT(this.claims(changes)).setProtectedHeader(header).sign(privateKey);
  }
}
