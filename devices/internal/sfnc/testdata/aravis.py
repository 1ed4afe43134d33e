"""Runs Aravis's GenICam engine on a register memory, with no camera and no network.

Standard input is JSON: description (base64), memory (address -> byte), and steps, each a
feature and a value. The value "?" reads a number, and "" executes a command. Standard output
has a line for each step: the number read ("error" if none), or the writes as address=bytes.
"""
import base64
import ctypes as c
import json
import sys

aravis = c.CDLL("libaravis-0.8.so.0")
job = json.load(sys.stdin)
memory = {int(address): byte for address, byte in job["memory"].items()}
writes = []
Transfer = c.CFUNCTYPE(c.c_int, c.c_void_p, c.c_uint64, c.c_uint32, c.c_void_p, c.c_void_p)


def call(name, result, *arguments):
    function = getattr(aravis, name)
    function.restype = result
    return function(*arguments)


def pointer(name, *arguments):
    return c.c_void_p(call(name, c.c_void_p, *arguments))


@Transfer
def read(_device, address, size, buffer, _error):
    c.memmove(buffer, bytes(memory.get(address + i, 0) for i in range(size)), size)
    return 1


@Transfer
def write(_device, address, size, buffer, _error):
    data = c.string_at(buffer, size)
    memory.update(enumerate(data, address))
    writes.append(f"{address:x}={data.hex()}")
    return 1


def device_on_memory():
    """Returns Aravis's in-process fake device, with its memory methods replaced by ours."""
    device = pointer("arv_fake_device_new", b"1", None)
    methods = c.cast(device, c.POINTER(c.POINTER(c.c_void_p)))[0]
    read_memory = 17 + 3  # ArvDeviceClass: GObjectClass, then three other methods
    methods[read_memory] = c.cast(read, c.c_void_p)
    methods[read_memory + 1] = c.cast(write, c.c_void_p)
    return device


def is_a(node, kind):
    return call("g_type_check_instance_is_a", c.c_int, node, pointer(f"arv_gc_{kind}_get_type"))


def run(node, value):
    error = c.c_void_p()
    writes.clear()
    if value == "?":
        kind, result = ("float", c.c_double) if is_a(node, "float") else ("integer", c.c_int64)
        writes.append(repr(call(f"arv_gc_{kind}_get_value", result, node, c.byref(error))))
    elif value == "":
        call("arv_gc_command_execute", None, node, c.byref(error))
    else:
        call("arv_gc_feature_node_set_value_from_string", None, node, value.encode(), c.byref(error))
    return "error" if error else " ".join(writes)


xml = base64.b64decode(job["description"])
nodes = pointer("arv_gc_new", device_on_memory(), xml, c.c_size_t(len(xml)))
for step in job["steps"]:
    print(run(pointer("arv_gc_get_node", nodes, step["feature"].encode()), step["value"]))
