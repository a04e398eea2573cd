# ROS 2 Jazzy, Gazebo Harmonic and this project. Build from the root of the checkout:
#   docker build -f docker/Dockerfile -t primitives .
FROM ros:jazzy

SHELL ["/bin/bash", "-o", "pipefail", "-c"]
WORKDIR /opt/primitives

# The dependencies come from the manifests alone, so a change of code does not fetch them again.
COPY packaging/requirements-ros.txt ./
COPY src/primitive_control/package.xml manifests/primitive_control/
COPY src/primitive_core/package.xml manifests/primitive_core/
COPY src/primitive_io/package.xml manifests/primitive_io/
COPY src/primitive_learning/package.xml manifests/primitive_learning/
COPY src/primitive_msgs/package.xml manifests/primitive_msgs/
COPY src/primitive_perception/package.xml manifests/primitive_perception/
COPY src/primitive_ros/package.xml manifests/primitive_ros/
COPY src/primitives/package.xml manifests/primitives/
# ROS's packages keep no stable ABI, so new ones need the base image's to be as new as they are.
# hadolint ignore=DL3005,DL3008
RUN apt-get update \
    && DEBIAN_FRONTEND=noninteractive apt-get dist-upgrade -y \
    && apt-get install -y --no-install-recommends python3-pip \
    && rosdep update --rosdistro jazzy \
    && DEBIAN_FRONTEND=noninteractive rosdep install -y --from-paths manifests --ignore-src \
    && rm -rf /var/lib/apt/lists/* manifests

# Ubuntu 24.04's own user, uid 1000.
RUN install -d -o ubuntu -g ubuntu /opt/primitives /data
USER 1000:1000
ENV HOME=/home/ubuntu PYTHONUSERBASE=/opt/primitives/python
RUN pip install --no-cache-dir --user --break-system-packages --no-warn-script-location \
    -r requirements-ros.txt

COPY --chown=1000:1000 . src/primitives
# hadolint ignore=SC1091
RUN . /opt/ros/jazzy/setup.bash \
    && colcon build --merge-install --cmake-args -DCMAKE_BUILD_TYPE=Release \
    && rm -rf build log

# Any user can write here, so the container also runs as the owner of a mounted folder.
ENV HOME=/tmp ROS_AUTOMATIC_DISCOVERY_RANGE=LOCALHOST
WORKDIR /data
STOPSIGNAL SIGINT
ENTRYPOINT ["/opt/primitives/src/primitives/docker/entrypoint.sh"]
CMD ["ros2", "launch", "primitives", "full_system.launch.py"]
