import type { Caller } from '../../access/caller.js';
import { sendProblems } from '../../http/error-responses.js';
import { loginOr } from '../../http/guards.js';
import type { HttpRequest } from '../../http/request.js';
import { endpoint, type Route } from '../../http/router.js';
import { sendBlob } from '../../http/send-blob.js';
import type { Blobs } from '../../storage/blobs.js';
import { repairQuery, type SignedUrls, type VerifiedUrl } from '../auth/signed-urls.js';
import { signedUrlOrLogin } from '../auth/url-guards.js';
import type { Documents } from './documents.js';
import type { Downloads } from './downloads.js';

export function fileRoutes({
  blobs,
  urls,
  downloads,
  documents,
}: {
  blobs: Blobs;
  urls: SignedUrls;
  downloads: Downloads;
  documents: Documents;
}): Route[] {
  async function download(
    httpRequest: HttpRequest,
    [, id = '']: string[],
    proof: VerifiedUrl | Caller,
  ): Promise<void> {
    const isLogin = 'user' in proof;
    const document = await (isLogin
      ? downloads.byCredentials(proof.user, id)
      : downloads.bySignedUrl(id, proof));
    const query = isLogin ? repairQuery(httpRequest.query) : proof.query;
    const { blobKey, size, name, contentType, sha256, createdAt } = document;
    await sendBlob(httpRequest, blobs, {
      blobKey,
      size,
      name,
      contentType,
      etag: `"${sha256}"`,
      lastModified: createdAt,
      disposition: query.get('disposition') === 'inline' ? 'inline' : 'attachment',
      cacheSeconds: isLogin ? 0 : proof.secondsLeft,
    });
  }

  async function remove(httpRequest: HttpRequest, [, id = '']: string[], { user }: Caller): Promise<void> {
    const { problems } = await documents.delete(user, id);
    if (problems) sendProblems(httpRequest, problems);
    else httpRequest.res.writeHead(204).end();
  }

  const methods = {
    GET: endpoint(signedUrlOrLogin(urls), download),
    DELETE: endpoint(loginOr('scope'), remove),
  };
  return [
    { path: '/files/:id/:name', methods },
    { path: '/files/:id', methods },
  ];
}
