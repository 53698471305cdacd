import { buildEvent, line, releaseEvent, type ForgeEvent, type Scene } from './events.js';
import type { Payload } from './payload.js';
import { isNone, readPush, withShortIds, type Push, type Report } from './push.js';

const PUBLIC = 20;
const VERBS = new Map([
  ['open', 'opened'],
  ['close', 'closed'],
  ['reopen', 'reopened'],
  ['merge', 'merged'],
]);

export function fromGitLab(event: string, payload: Payload): Report {
  const scene = {
    repo: payload.text('project.path_with_namespace'),
    url: payload.text('project.web_url'),
    isPublic: payload.get('project.visibility_level') === PUBLIC,
    who: payload.text('user.username', 'user_username', 'user.name', 'user_name'),
  };
  if (/^(tag_)?push$/.test(payload.text('object_kind'))) return { scene, events: [], push: push(payload, scene) };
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

function push(payload: Payload, { url }: Scene): Push {
  const common = readPush(payload, 'total_commits_count');
  const range = isNone(common.before) ? `commits/${common.after}` : `compare/${common.before}...${common.after}`;
  return { ...common, compareUrl: withShortIds(`${url}/-/${range}`), refUrl: `${url}/-/tree/` };
}
