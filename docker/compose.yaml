# docker compose -f docker/compose.yaml up headless
# docker compose -f docker/compose.yaml up gui
#
# PRIMITIVES_FILES is the folder that the container sees as /data, and works in. Set
# PRIMITIVES_USER to "$(id -u):$(id -g)" if you are not user 1000.

x-common: &common
  image: primitives
  build:
    context: ..
    dockerfile: docker/Dockerfile
  user: "${PRIMITIVES_USER:-1000:1000}"
  init: true
  stop_signal: SIGINT
  stop_grace_period: 20s
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

services:
  headless:
    <<: *common
    volumes:
      - "${PRIMITIVES_FILES:-..}:/data"

  gui:
    <<: *common
    profiles: [gui]
    command: [ros2, launch, primitives, full_system.launch.py, "gui:=true", "rviz:=true"]
    environment:
      DISPLAY: "${DISPLAY:-:0}"
      QT_X11_NO_MITSHM: "1"
    volumes:
      - "${PRIMITIVES_FILES:-..}:/data"
      - /tmp/.X11-unix:/tmp/.X11-unix:ro
