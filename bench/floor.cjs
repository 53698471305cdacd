// The least that a bot on irc-framework can be.
const { Client } = require('irc-framework');

const client = new Client();
client.on('raw socket connected', (socket) => socket.setNoDelay(true));
client.on('registered', () => client.join('#bench'));
client.on('privmsg', ({ target, message }) => {
  if (message.startsWith('!echo ')) client.say(target, message.slice('!echo '.length));
});
client.connect({ host: '127.0.0.1', port: Number(process.argv[2]), nick: 'bot' });
