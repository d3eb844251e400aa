"""Draws an orbit with one of VTK's volume mappers, under an Xvfb of its own, and prints each frame's seconds.

The one argument is a folder. It holds `job.json` and `labels` (16 bit indices into the job's colours, x fastest),
and gets `pictures` (RGB bytes, rows from the top, one picture after the other).

VTK is given every advantage that leaves the picture alone: dense labels in the narrowest type, no multisampling,
no buffer swap, and a frame to warm up. Reading pixels back is not timed.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import vtkmodules.vtkRenderingOpenGL2
import vtkmodules.vtkRenderingVolumeOpenGL2  # noqa: F401 (both register their classes)
from vtkmodules import vtkRenderingCore, vtkRenderingVolume
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkCommonDataModel import vtkImageData, vtkPiecewiseFunction

STEP_IN_VOXELS = 0.5


@contextmanager
def virtual_display(width: int, height: int) -> Iterator[None]:
    """Runs an X server on a free display, which DISPLAY names meanwhile."""
    screen = f"{width}x{height}x24"
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", screen, "-nolisten", "tcp"]
    try:
        # With -terminate it ends after its client, even a killed one. It complains of each display that is taken.
        server = subprocess.Popen(
            [*command, "-terminate", "10"], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL
        )
    except FileNotFoundError:
        sys.exit("Xvfb is missing; run bench/peers/setup")
    with server:
        try:
            number = server.stdout.readline().strip() if server.stdout else b""
            if not number:
                sys.exit(f"`{' '.join(command)}` did not start")
            os.environ["DISPLAY"] = f":{number.decode()}"
            yield
        finally:
            server.terminate()


def make_image(path: Path, size: list[int], segments: int) -> vtkImageData:
    """Unit voxels, with the first one's centre at the origin."""
    labels = np.fromfile(path, "<u2").astype(np.uint8 if segments <= 256 else np.uint16)
    image = vtkImageData()
    image.SetDimensions(*size)
    image.GetPointData().SetScalars(numpy_to_vtk(labels, deep=True))
    return image


def make_property(colors: list[list[float]], shaded: bool) -> vtkRenderingCore.vtkVolumeProperty:
    """Nearest, since ids cannot be interpolated, and with opacities per voxel edge.

    The GPU mapper resamples a function at the distance of its closest points. Plateaus two thirds wide are the
    narrowest with which every label still finds its own colour.
    """
    rows = [(label + side / 3, *rgba) for label, rgba in enumerate(colors) for side in (-1, 1)]
    points = np.array(rows)
    color, opacity = vtkRenderingCore.vtkColorTransferFunction(), vtkPiecewiseFunction()
    for place, red, green, blue, _ in rows:
        color.AddRGBPoint(place, red, green, blue)
    opacity.FillFromDataPointer(len(points), points[:, [0, 4]].ravel())
    look = vtkRenderingCore.vtkVolumeProperty()
    look.SetColor(color)
    look.SetScalarOpacity(opacity)
    look.SetScalarOpacityUnitDistance(1.0)
    look.SetInterpolationTypeToNearest()
    look.SetShade(shaded)
    look.SetAmbient(0.4)
    look.SetDiffuse(0.75)
    look.SetSpecular(0.12)
    look.SetSpecularPower(40.0)
    return look


def make_mapper(name: str, image: vtkImageData) -> vtkRenderingVolume.vtkVolumeMapper:
    mapper = getattr(vtkRenderingVolume, name)()
    mapper.SetInputData(image)
    mapper.SetBlendModeToComposite()
    mapper.AutoAdjustSampleDistancesOff()
    mapper.LockSampleDistanceToInputSpacingOff()
    mapper.SetSampleDistance(STEP_IN_VOXELS)
    mapper.SetImageSampleDistance(1.0)
    if isinstance(mapper, vtkRenderingVolume.vtkFixedPointVolumeRayCastMapper):
        mapper.SetNumberOfThreads(len(os.sched_getaffinity(0)))
        mapper.IntermixIntersectingGeometryOff()
    return mapper


def aim(renderer: vtkRenderingCore.vtkRenderer, pose: dict[str, Any]) -> None:
    camera = renderer.GetActiveCamera()
    camera.SetPosition(*pose["eye"])
    camera.SetFocalPoint(*pose["target"])
    camera.SetViewUp(*pose["up"])
    camera.SetViewAngle(pose["fov_degrees"])
    renderer.ResetCameraClippingRange()


def timed_frame(window: vtkRenderingCore.vtkRenderWindow) -> float:
    start = time.perf_counter()
    window.Render()
    window.WaitForCompletion()
    return time.perf_counter() - start


def read_pixels(window: vtkRenderingCore.vtkRenderWindow) -> bytes:
    width, height = window.GetSize()
    pixels = vtkUnsignedCharArray()
    window.GetPixelData(0, 0, width - 1, height - 1, 0, pixels, 0)
    return vtk_to_numpy(pixels).reshape(height, width, 3)[::-1].tobytes()


def draw_orbit(folder: Path, job: dict[str, Any]) -> None:
    image = make_image(folder / "labels", job["voxels"], len(job["colors"]))
    volume = vtkRenderingCore.vtkVolume()
    volume.SetMapper(make_mapper(job["mapper"], image))
    volume.SetProperty(make_property(job["colors"], job["shaded"]))
    renderer = vtkRenderingCore.vtkRenderer()
    renderer.AddVolume(volume)
    window = vtkRenderingCore.vtkRenderWindow()
    window.SetSize(*job["pixels"])
    window.SetMultiSamples(0)
    window.SetOffScreenRendering(True)
    window.SwapBuffersOff()
    window.AddRenderer(renderer)

    aim(renderer, job["cameras"][0])
    timed_frame(window)
    with (folder / "pictures").open("wb") as pictures:
        for pose in job["cameras"]:
            aim(renderer, pose)
            print(timed_frame(window))
            pictures.write(read_pixels(window))
    window.Finalize()


def main() -> None:
    folder = Path(sys.argv[1])
    job = json.loads((folder / "job.json").read_text())
    with virtual_display(*job["pixels"]):
        draw_orbit(folder, job)


if __name__ == "__main__":
    main()
