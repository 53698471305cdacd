# A larger set-up. Every key is optional, and docs/configuration.md explains each.
# Paths are relative to this file.
nick: eggnog
prefix: "!"
owners: ["mask:*!*@staff.example.org"] # on every network; never a bare nick
stateDir: ../data/state
libraryDir: ../data/library # the only files that commands may read
rateLimit: { commands: 12, seconds: 60 } # for each user; or false

networks:
  libera:
    host: irc.libera.chat # TLS on port 6697 unless told otherwise
    channels: ["#advent", "#staff sesame"] # a key follows its channel
    owners: ["account:alice"] # an account means something on one network only
    sasl: { account: eggnog, password: "${EGGNOG_PASSWORD}" }
    flood: { burst: 4, intervalMs: 1000 }
    relays: ["mask:bridge!*@bridge.example.org"] # its "<ann> text" is ann speaking
  home:
    host: 127.0.0.1
    port: 6667
    tls: false
    nick: nog
    channels: ["#test"]
    flood: false

web:
  port: 8080
  publicUrl: "https://bot.example.org" # long replies then offer a link
  token: "${EGGNOG_TOKEN}" # opens /timeline and /metrics

plugins:
  points: { confirm: true, cooldownSeconds: 30 }
  maze: false
  ../examples/dice.ts: { sides: 20 }
