import { CannotRun } from '../errors.ts';
import { fullName, type GitHubAddress } from './address.ts';
import { type Answer, isRedirect, reasonOf } from './api.ts';
import { APP_SECRETS } from './app-secrets.ts';
import { PURPOSES, type Purpose } from './purposes.ts';

/** An App, and the repository that it is to work on. */
export interface AppOnRepository {
  id: string;
  /** Null where it is looked up. */
  installationId: string | null;
  address: GitHubAddress;
  purpose: Purpose;
}

/** GitHub gives one status for several causes, so its words tell them apart. */
export function appRefusal(app: AppOnRepository, answer: Answer): CannotRun {
  const reason = reasonOf(answer);
  const [cause, remedy] = diagnose(app, answer, reason);
  return new CannotRun(`${cause} (GitHub said ${reason}). ${remedy}.`);
}

export function wrongInstallation(app: AppOnRepository): CannotRun {
  return new CannotRun(`${notInstalled(app).join('. ')}.`);
}

type Diagnosis = [cause: string, remedy: string];

function diagnose(app: AppOnRepository, answer: Answer, reason: string): Diagnosis {
  const name = fullName(app.address);
  if (isRedirect(answer)) {
    return [
      `The repository ${name} or its API has moved`,
      'Give the new address with `cirrata project update --repo`, and check GITHUB_BASE_URL',
    ];
  }
  if (/integration not found|'iss'/i.test(reason)) {
    return [
      `There is no GitHub App with the id ${app.id}`,
      `Run \`cirrata secrets set ${APP_SECRETS.id}\` with the App ID from its settings page`,
    ];
  }
  if (/'(exp|iat)'/.test(reason)) {
    return ["This machine's clock and GitHub's disagree", 'Set the clock right'];
  }
  if (answer.status === 401) {
    return [
      `${APP_SECRETS.privateKey} is not a key of the GitHub App ${app.id}`,
      `Check ${APP_SECRETS.id}, or generate a key on the App's settings page and run ` +
        `\`cirrata secrets set ${APP_SECRETS.privateKey}\``,
    ];
  }
  if (answer.status === 422 && /permissions/i.test(reason)) {
    return [
      `The GitHub App ${app.id} lacks a permission on ${name}`,
      `Give it ${PURPOSES[app.purpose].wording}, and accept that on its installation`,
    ];
  }
  if (answer.status === 404 || answer.status === 422) return notInstalled(app);
  return [
    `The GitHub App ${app.id} is refused on ${name}`,
    "Check that its installation is not suspended, and the owner's IP allow list",
  ];
}

function notInstalled({ id, installationId, address }: AppOnRepository): Diagnosis {
  if (installationId === null) {
    return [
      `The GitHub App ${id} is not installed on ${fullName(address)}`,
      "Install it there from the App's settings page, or check the repository's address",
    ];
  }
  return [
    `The GitHub App ${id} has no installation ${installationId} on ${fullName(address)}`,
    `Install it there, and run \`cirrata secrets delete ${APP_SECRETS.installationId}\` ` +
      'to have the installation looked up',
  ];
}
