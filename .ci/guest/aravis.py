"""Streams from the simulated camera with libaravis and saves each payload as aravis-FORMAT-N.raw.

Run it only in the guest: Aravis broadcasts on every network that it finds.
"""

import sys
from ctypes import CDLL, POINTER, Structure, byref, c_char_p, c_double, c_int, c_size_t, c_uint64, c_void_p, string_at

FRAMES = 3
TIMEOUT_MICROSECONDS = 20_000_000
# The synchronous mode reads with a short time-out, which a busy emulator can miss.
USB_ASYNC = 1

aravis = CDLL("libaravis-0.8.so.0")
gobject = CDLL("libgobject-2.0.so.0")


class GError(Structure):
    _fields_ = [("domain", c_int), ("code", c_int), ("message", c_char_p)]


def call(name, *arguments, result=c_int):
    function = getattr(aravis, "arv_" + name)
    function.restype = result
    value = function(*arguments)
    return c_void_p(value) if result is c_void_p else value


def checked(name, *arguments, result=c_int):
    """Calls a function whose last parameter is a GError."""
    error = POINTER(GError)()
    value = call(name, *arguments, byref(error), result=result)
    if error:
        sys.exit(f"arv_{name}: {error.contents.message.decode()}")
    return value


def set_features(camera, features):
    device = call("camera_get_device", camera, result=c_void_p)
    checked("device_set_features_from_string", device, features.encode())


def save(buffer, camera, name):
    if not buffer:
        sys.exit(f"{name}: no frame came")
    if status := call("buffer_get_status", buffer):
        sys.exit(f"{name}: the frame has ArvBufferStatus {status}")
    for getter, feature in ("width", b"Width"), ("height", b"Height"), ("pixel_format", b"PixelFormat"):
        if call("buffer_get_image_" + getter, buffer) != checked("camera_get_integer", camera, feature):
            sys.exit(f"{name}: the leader and the registers disagree on the {getter}")
    size = c_size_t()
    data = call("buffer_get_data", buffer, byref(size), result=c_void_p)
    with open(name, "wb") as file:
        file.write(string_at(data, size.value))


def stream_frames(pixel_format, microseconds, triggered):
    camera = checked("camera_new", None, result=c_void_p)
    call("camera_uv_set_usb_mode", camera, USB_ASYNC)
    set_features(camera, f"GainAuto=Off Gain=0 GammaEnable=false LUTEnable=false ExposureAuto=Off PixelFormat={pixel_format}")
    checked("camera_set_exposure_time", camera, c_double(microseconds))
    if triggered:
        checked("camera_set_trigger", camera, b"Software")
    else:
        checked("camera_clear_triggers", camera)

    stream = checked("camera_create_stream", camera, None, None, result=c_void_p)
    payload = c_size_t(checked("camera_get_payload", camera))
    for _ in range(FRAMES):
        call("stream_push_buffer", stream, call("buffer_new_allocate", payload, result=c_void_p))
    checked("camera_start_acquisition", camera)
    buffers = []
    for _ in range(FRAMES):
        if triggered:
            checked("camera_software_trigger", camera)
        buffers.append(call("stream_timeout_pop_buffer", stream, c_uint64(TIMEOUT_MICROSECONDS), result=c_void_p))
    checked("camera_stop_acquisition", camera)

    for index, buffer in enumerate(buffers):
        save(buffer, camera, f"aravis-{pixel_format}-{index}.raw")
    for instance in *buffers, stream, camera:
        gobject.g_object_unref(instance)


stream_frames("Mono16", 5000, triggered=True)
stream_frames("Mono12p", 6000, triggered=True)
stream_frames("Mono8", 7000, triggered=False)
