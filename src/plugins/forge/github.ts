import { buildEvent, line, refEvent, releaseEvent, type ForgeEvent, type Scene } from './events.js';
import type { Payload } from './payload.js';
import { readPush, withShortIds, type Push, type Report } from './push.js';

const MAX_LISTED_COMMITS = 2048;
const FAILED = ['failure', 'error', 'timed_out', 'startup_failure'];
const TOLD = ['opened', 'closed', 'reopened'];

/** GitHub's payloads, and those of Gitea and Forgejo, which follow them closely. */
export function fromGitHub(event: string, payload: Payload, isGitea: boolean): Report {
  const repository = payload.at(event === 'action_run_failure' ? 'run.repository' : 'repository');
  const scene = {
    repo: repository.text('full_name'),
    url: repository.text('html_url'),
    isPublic: isPublic(repository),
    who: payload.text('sender.login', 'sender.username', 'pusher.login', 'pusher.name'),
  };
  const refUrl = `${scene.url}/${isGitea ? 'src' : 'tree'}/`;
  if (event === 'push') return { scene, events: [], push: push(payload, refUrl, isGitea) };
  const found = eventOf(event, payload, scene, refUrl);
  return { scene, events: found ? [found] : [] };
}

/** Gitea also hides a repository whose owner is hidden. */
function isPublic(repository: Payload): boolean {
  const hidden = ['visibility', 'owner.visibility'].some((path) => !['', 'public'].includes(repository.text(path)));
  return repository.get('private') === false && !repository.get('internal') && !hidden;
}

function eventOf(event: string, payload: Payload, scene: Scene, refUrl: string): ForgeEvent | false {
  const action = payload.text('action');
  switch (event) {
    case 'create':
    case 'delete': {
      const [kind, name] = [payload.text('ref_type'), payload.text('ref').replace(/^refs\/(heads|tags)\//, '')];
      return (kind === 'branch' || kind === 'tag') && refEvent(scene, kind, name, `${event}d`, refUrl);
    }
    case 'issues':
      return (
        TOLD.includes(action) && { kind: 'issue', lines: [topicLine(scene, `${action} issue`, payload.at('issue'))] }
      );
    case 'pull_request':
      return TOLD.includes(action) && pull(payload.at('pull_request'), action, scene);
    case 'release':
      return action === 'published' && release(payload.at('release'), scene);
    default:
      return failedBuild(event, payload, scene);
  }
}

function push(payload: Payload, refUrl: string, isGitea: boolean): Push {
  const common = readPush(payload, 'total_commits');
  const forced = payload.get('forced');
  return {
    ...common,
    isCountCapped: !isGitea && common.count === MAX_LISTED_COMMITS,
    isForced: isGitea && forced === undefined ? undefined : forced === true,
    compareUrl: withShortIds(payload.text('compare', 'compare_url')),
    refUrl,
  };
}

function pull(request: Payload, action: string, scene: Scene): ForgeEvent {
  const verb = action === 'closed' && request.get('merged') ? 'merged' : action;
  const what = `${verb} ${request.get('draft') ? 'draft ' : ''}pull request`;
  return { kind: 'pull', branch: request.text('base.ref') || undefined, lines: [topicLine(scene, what, request)] };
}

function topicLine(scene: Scene, what: string, topic: Payload): string {
  return line(scene, `${what} #${topic.text('number')}`, topic.text('title'), topic.text('html_url'));
}

function release(one: Payload, scene: Scene): ForgeEvent | false {
  const noun = one.get('prerelease') ? 'pre-release' : 'release';
  return !one.get('draft') && releaseEvent(scene, noun, one.text('tag_name'), one.text('name'), one.text('html_url'));
}

/** A run of the forge's own Actions also comes as a check suite or a status, and is told only once. */
function failedBuild(event: string, payload: Payload, scene: Scene): ForgeEvent | false {
  const build = event === 'status' ? payload : payload.at(event === 'action_run_failure' ? 'run' : event);
  const isOver = ['completed', 'failure', ''].includes(payload.text('action'));
  if (!isOver || !FAILED.includes(build.text('conclusion', 'state', 'status'))) return false;
  const link = build.text('html_url', 'target_url') || `${scene.url}/commit/${build.text('head_sha', 'sha')}`;
  const isRun = event === 'workflow_run' || event === 'action_run_failure';
  const isActions = build.text('app.slug') === 'github-actions' || link.includes('/actions/runs/');
  if (!isRun && (isActions || (event !== 'check_suite' && event !== 'status'))) return false;
  const name = build.text('context', 'name', 'app.name', 'path', 'workflow_id');
  const branch = build.text('head_branch', 'prettyref', 'branches.0.name');
  const title = build.text('display_title', 'title', 'head_commit.message', 'commit.commit.message', 'commit.message');
  return buildEvent(scene, name, branch, title, link);
}
