export interface ChannelConfig {
  name: string;
  key?: string;
}
