# This workflow has not yet run on GitHub. Its first job runs the script that has run elsewhere.
name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  pip:
    name: .ci/run
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container:
      image: python:3.11-bookworm
      options: --privileged  # one test makes network namespaces
    steps:
      - uses: actions/checkout@v4
      - name: Python 3.12, for the stand-in for Ubuntu
        run: pip install uv && uv python install 3.12
      - run: .ci/run

  colcon:
    name: colcon in ros:jazzy
    runs-on: ubuntu-24.04
    timeout-minutes: 60
    container: ros:jazzy
    defaults:
      run:
        shell: bash
    steps:
      - uses: actions/checkout@v4
        with:
          path: src/primitives
      - name: Install as docs/launch.md says
        env:
          DEBIAN_FRONTEND: noninteractive
        run: |
          apt-get update && apt-get upgrade -y && apt-get install -y python3-pip
          rosdep update --rosdistro jazzy
          rosdep install -y --from-paths src --ignore-src --rosdistro jazzy
          pip install --user --break-system-packages -r src/primitives/packaging/requirements-ros.txt
      - name: Build
        run: source /opt/ros/jazzy/setup.bash && colcon build
      - name: Test, with Gazebo
        env:
          CI: "false"  # a test skips, and does not fail, without a tool that only .ci/run installs
        run: |
          source install/setup.bash
          primitives doctor
          colcon test --executor sequential --return-code-on-test-failure \
            --event-handlers console_direct+ --packages-select primitive_core primitive_ros primitives
