import { randomId } from '../ui/browser';
import { followEvents } from './stream';

type Message =
  | { kind: 'joined' }
  | { kind: 'resigned' }
  | { kind: 'leading' | 'changed'; leader: string; cursor: string | undefined };

const beatInterval = 1000;
/** A leader that is silent for so long has crashed or is frozen. */
const leaderTimeout = 4000;
/** For a leader to answer a tab that joins. */
const timeToAnswer = 150;

/**
 * One stream for all the tabs on a channel, since a browser opens only six connections to a server over HTTP/1.1.
 * The leader holds it and tells the others. They elect it by messages: Web Locks are missing over plain HTTP,
 * and a frozen tab would keep its lock.
 */
export class SharedStream {
  private readonly id = randomId();
  private readonly channel: BroadcastChannel;
  /** Every tab has been told of the changes up to here, so the next leader goes on from it. */
  private cursor: string | undefined;
  /** Set while this tab leads. */
  private stream: AbortController | undefined;
  /** A leader's next beat, or the moment at which a follower takes over. */
  private timer: number | undefined;

  constructor(
    channelName: string,
    private readonly onChange: () => void,
  ) {
    this.channel = new BroadcastChannel(channelName);
    this.channel.onmessage = ({ data }: MessageEvent<Message>) => this.receive(data);
    this.send({ kind: 'joined' });
    this.followFor(timeToAnswer);
  }

  close(): void {
    clearTimeout(this.timer);
    if (this.stream) this.send({ kind: 'resigned' });
    this.stream?.abort();
    this.channel.close();
  }

  private receive(message: Message): void {
    if (message.kind === 'changed') this.onChange();
    if (message.kind === 'resigned' && !this.stream) this.followFor(0);
    // Of two leaders, the one with the lower id stays.
    else if ('leader' in message && !(this.stream && this.id < message.leader)) {
      this.cursor = message.cursor;
      this.followFor(leaderTimeout);
    } else if (this.stream) this.announce('leading');
  }

  private followFor(milliseconds: number): void {
    this.stream?.abort();
    this.stream = undefined;
    clearTimeout(this.timer);
    // By chance, so that one tab is usually first.
    this.timer = setTimeout(() => this.lead(), milliseconds + Math.random() * timeToAnswer);
  }

  private lead(): void {
    this.stream = new AbortController();
    this.announce('leading');
    const onChange = (cursor: string | undefined) => {
      this.cursor = cursor;
      this.announce('changed');
      this.onChange();
    };
    void followEvents(this.cursor, onChange, this.stream.signal);
  }

  private announce(kind: 'leading' | 'changed'): void {
    this.send({ kind, leader: this.id, cursor: this.cursor });
    clearTimeout(this.timer);
    this.timer = setTimeout(() => this.announce('leading'), beatInterval);
  }

  private send(message: Message): void {
    this.channel.postMessage(message);
  }
}
