/* A stand-in for a V4L2 driver, loaded with LD_PRELOAD. The device is an ordinary file that holds
 * four 640x480 YUYV pictures, so only the ioctls need answering. It gives 25 pictures a second.
 * CAMERA_BUSY makes it busy, and CAMERA_FRAMES unplugs it after that many pictures. */
#define _GNU_SOURCE
#include <dlfcn.h>
#include <errno.h>
#include <linux/videodev2.h>
#include <stdarg.h>
#include <stdlib.h>
#include <time.h>
#include <unistd.h>

enum { WIDTH = 640, HEIGHT = 480, SIZE = 2 * WIDTH * HEIGHT, BUFFERS = 4 };
static int frames;

static int fail(int code) {
  errno = code;
  return -1;
}

int ioctl(int fd, unsigned long request, ...) {
  va_list rest;
  va_start(rest, request);
  void *data = va_arg(rest, void *);
  va_end(rest);
  if (_IOC_TYPE(request) != 'V')
    return ((int (*)(int, unsigned long, void *))dlsym(RTLD_NEXT, "ioctl"))(fd, request, data);

  struct v4l2_buffer *buffer = data;
  struct v4l2_pix_format *format = &((struct v4l2_format *)data)->fmt.pix;
  struct timespec now;
  switch ((unsigned)request) {
  case VIDIOC_QUERYCAP:
    ((struct v4l2_capability *)data)->capabilities = V4L2_CAP_VIDEO_CAPTURE | V4L2_CAP_STREAMING;
    return 0;
  case VIDIOC_G_INPUT:
    *(int *)data = 0;
    return 0;
  case VIDIOC_S_FMT:
    if (getenv("CAMERA_BUSY")) return fail(EBUSY);
    *format = (struct v4l2_pix_format){WIDTH, HEIGHT, V4L2_PIX_FMT_YUYV, V4L2_FIELD_NONE};
    return 0;
  case VIDIOC_G_PARM:
    ((struct v4l2_streamparm *)data)->parm.capture.timeperframe = (struct v4l2_fract){1, 25};
    return 0;
  case VIDIOC_REQBUFS:
    ((struct v4l2_requestbuffers *)data)->count = BUFFERS;
    return 0;
  case VIDIOC_QUERYBUF:
    buffer->length = SIZE;
    buffer->m.offset = buffer->index * SIZE;
    return 0;
  case VIDIOC_DQBUF:
    if (getenv("CAMERA_FRAMES") && frames >= atoi(getenv("CAMERA_FRAMES"))) return fail(ENODEV);
    usleep(40000);
    clock_gettime(CLOCK_MONOTONIC, &now);
    buffer->index = frames++ % BUFFERS;
    buffer->bytesused = SIZE;
    buffer->timestamp = (struct timeval){now.tv_sec, now.tv_nsec / 1000};
    return 0;
  case VIDIOC_ENUMINPUT:
  case VIDIOC_QBUF:
  case VIDIOC_STREAMON:
  case VIDIOC_STREAMOFF:
    return 0;
  }
  return fail(ENOTTY);
}
