# Scratch: removed once tuned.
import os


class _T:
    keep = 2.5
    box = 0.2
    nodebox = 0.2
    smooth = 0.5
    recentre = 10
    vol = 150
    volkeep = 20
    nodevol = 10
    alpha = 0.1
    fix = 1
    divefix = 0.7
    divecount = 1
    extra = 0


T = _T()
for _pair in os.environ.get("TUNE", "").split():
    _k, _v = _pair.split("=")
    setattr(T, _k, float(_v))
