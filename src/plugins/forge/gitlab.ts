import { buildEvent, isNone, line, pushEvents, releaseEvent, type ForgeEvent, type Scene } from './events.js';
import type { Payload } from './payload.js';

const PUBLIC = 20;
const VERBS = new Map([
  ['open', 'opened'],
  ['close', 'closed'],
  ['reopen', 'reopened'],
  ['merge', 'merged'],
]);

export function fromGitLab(event: string, payload: Payload): { scene: Scene; events: ForgeEvent[] } {
  const scene = {
    repo: payload.text('project.path_with_namespace'),
    url: payload.text('project.web_url'),
    isPublic: payload.get('project.visibility_level') === PUBLIC,
    who: payload.text('user.username', 'user_username', 'user.name', 'user_name'),
  };
  const isConfidential =
    /confidential/i.test(event + payload.text('event_type')) || payload.get('object_attributes.confidential');
  return { scene, events: isConfidential ? [] : eventsOf(payload, scene) };
}

function eventsOf(payload: Payload, scene: Scene): ForgeEvent[] {
  const object = payload.at('object_attributes');
  const verb = VERBS.get(object.text('action'));
  const topicLine = (noun: string): string =>
    line(scene, `${verb} ${noun}${object.text('iid')}`, object.text('title'), object.text('url'));
  switch (payload.text('object_kind')) {
    case 'push':
    case 'tag_push':
      return push(payload, scene);
    case 'issue':
    case 'work_item':
      return verb ? [{ kind: 'issue', lines: [topicLine('issue #')] }] : [];
    case 'merge_request':
      return verb
        ? [{ kind: 'pull', branch: object.text('target_branch'), lines: [topicLine('merge request !')] }]
        : [];
    case 'release':
      if (payload.text('action') !== 'create') return [];
      return [releaseEvent(scene, 'release', payload.text('tag'), payload.text('name'), payload.text('url'))];
    case 'pipeline': {
      if (object.text('status') !== 'failed') return [];
      const link = object.text('url') || `${scene.url}/-/pipelines/${object.text('id')}`;
      return [buildEvent(scene, 'The pipeline', object.text('ref'), payload.text('commit.message'), link)];
    }
    default:
      return [];
  }
}

function push(payload: Payload, scene: Scene): ForgeEvent[] {
  const [before, after, commits] = [payload.text('before'), payload.text('after'), payload.list('commits')];
  const range = isNone(before)
    ? `commits/${after.slice(0, 12)}`
    : `compare/${before.slice(0, 12)}...${after.slice(0, 12)}`;
  return pushEvents(scene, {
    ref: payload.text('ref'),
    before,
    after,
    commits,
    count: Number(payload.get('total_commits_count')) || commits.length,
    compareUrl: `${scene.url}/-/${range}`,
    refUrl: `${scene.url}/-/tree/`,
  });
}
