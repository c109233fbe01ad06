"""Readers that misbehave, in a module that a new process imports quickly."""

import os
import time


def chatter(content, progress):
    print("noise", flush=True)
    progress("half")
    return content, os.getpid()


def abort(content):
    os.abort()


def swell(content):
    held = b"x" * 200 * 2**20
    time.sleep(60)
    return len(held)


def spin(content):
    while True:
        pass


def sleep(content):
    time.sleep(60)


def fail(content, error):
    raise error
