# The least that puts a bot in a channel. Copy it to eggnog.config.yaml.
nick: eggnog
owners: ["account:alice"]
networks:
  libera:
    host: irc.libera.chat
    channels: ["#advent"] # without the quotes, YAML would read a comment
