"""conda_forge.py FOLDER PLATFORM PACKAGE... installs from conda-forge, where there is no conda."""

import asyncio
import sys

import rattler


async def install(folder: str, platform: str, *packages: str) -> None:
    records = await rattler.solve(["conda-forge"], packages, platforms=[platform, "noarch"])
    await rattler.install(records, folder, platform=rattler.Platform(platform), show_progress=False)


asyncio.run(install(*sys.argv[1:]))
