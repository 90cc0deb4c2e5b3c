import { Compass } from 'lucide-react';
import { Suspense } from 'react';
import { Provider } from 'urql';
import { Link, Redirect, Route, Switch } from 'wouter';
import { client } from './api/client';
import { useLiveQuery } from './api/use-live-query';
import { LoginPage } from './auth/LoginPage';
import { SignedIn, signedInPath } from './auth/SignIn';
import { SessionContext, SessionQuery, useSession } from './auth/session';
import { useSignInFailure } from './auth/sign-in-failure';
import { useLastLogin } from './auth/use-last-login';
import { AllDocuments, PlacePage } from './documents/pages';
import { useLiveUpdates } from './events/use-live-updates';
import { t } from './i18n/messages';
import { Shell } from './shell/Shell';
import { lazyPart } from './ui/lazy-part';
import { Failure, Loading, Notice } from './ui/states';
import { UploadsProvider } from './uploads/UploadsProvider';

const SharedWithMe = lazyPart(async () => (await import('./sharing/SharedWithMe')).SharedWithMe);
const SharedByMe = lazyPart(async () => (await import('./sharing/SharedByMe')).SharedByMe);
const TrashPage = lazyPart(async () => (await import('./items/TrashPage')).TrashPage);
const AccountPage = lazyPart(async () => (await import('./users/AccountPage')).AccountPage);
const UsersPage = lazyPart(async () => (await import('./users/UsersPage')).UsersPage);
const GroupsPage = lazyPart(async () => (await import('./groups/GroupsPage')).GroupsPage);
const GroupPage = lazyPart(async () => (await import('./groups/GroupPage')).GroupPage);
const ActivityPage = lazyPart(async () => (await import('./events/ActivityPage')).ActivityPage);
const WebhooksPage = lazyPart(async () => (await import('./webhooks/WebhooksPage')).WebhooksPage);
const WebhookPage = lazyPart(async () => (await import('./webhooks/WebhookPage')).WebhookPage);

/** All that is behind the login. */
export function App() {
  return (
    <Provider value={client}>
      <Session />
    </Provider>
  );
}

function Session() {
  const { data, error } = useLiveQuery(SessionQuery, {});
  const { last, onLoggedOut } = useLastLogin(data?.viewer);
  const signInFailure = useSignInFailure(Boolean(data?.viewer));
  useLiveUpdates(data?.viewer?.id);
  if (!data) return <main className="centred">{error ? <Failure error={error} /> : <Loading />}</main>;

  // The login stands in for whatever was asked for. The address stays, so logging in leads back to it.
  const { viewer, uploadPolicy, registrationOpen, passwordLogin, singleSignOn } = data;
  const login = { registrationOpen, passwordLogin, singleSignOn, signInFailure };
  if (!last) return <LoginPage {...login} />;
  return (
    <UploadsProvider key={last.user.id} queue={last.queue} active={viewer !== null}>
      {viewer ? (
        <SessionContext
          value={{ viewer, isAdmin: viewer.role === 'ADMIN', uploadPolicy, passwordLogin, onLoggedOut }}
        >
          <Shell>
            <Suspense fallback={<Loading />}>
              <Routes />
            </Suspense>
          </Shell>
        </SessionContext>
      ) : (
        <LoginPage {...login} endedFor={last.user.ssoId} />
      )}
    </UploadsProvider>
  );
}

function Routes() {
  const { isAdmin } = useSession();
  return (
    <Switch>
      <Route path="/" component={PlacePage} />
      <Route path="/folders/:folderId" component={PlacePage} />
      <Route path="/shared" component={SharedWithMe} />
      <Route path="/shared/folders/:folderId" component={PlacePage} />
      <Route path="/sharing/:tab?" component={SharedByMe} />
      <Route path="/trash" component={TrashPage} />
      <Route path="/account" component={AccountPage} />
      {isAdmin && (
        <>
          <Route path="/all" component={AllDocuments} />
          <Route path="/activity" component={ActivityPage} />
          <Route path="/webhooks" component={WebhooksPage} />
          <Route path="/webhooks/:webhookId" component={WebhookPage} />
          <Route path="/groups" component={GroupsPage} />
          <Route path="/groups/:groupId" component={GroupPage} />
          <Route path="/users" component={UsersPage} />
          <Route path="/users/:userId" component={PlacePage} />
          <Route path="/users/:userId/folders/:folderId" component={PlacePage} />
          <Route path="/users/:userId/trash" component={TrashPage} />
        </>
      )}
      <Route path={signedInPath} component={SignedIn} />
      <Route path={/^\/(login|register|recover)$/}>
        <Redirect to="/" replace />
      </Route>
      <Route component={NotFound} />
    </Switch>
  );
}

function NotFound() {
  return (
    <Notice icon={Compass} title={t('notFound.title')} text={t('notFound.text')}>
      <Link href="/" className="button">
        {t('nav.goHome')}
      </Link>
    </Notice>
  );
}
