"""A real service on a free loopback port."""

import re
import subprocess
import sys
from contextlib import contextmanager

import httpx
from batch.mishaps import eventually


class Client(httpx.Client):
    def submit(self, case, job_type="verify", **uploads):
        """Each upload is a pair of a name and the content."""
        files = [("case", ("case.toml", case)), *uploads.items()]
        return self.post("/v1/jobs", data={"type": job_type}, files=files)

    def accepted(self, *arguments, **uploads):
        response = self.submit(*arguments, **uploads)
        assert response.status_code == 202, response.text
        return response.headers["Location"]

    def wait(self, job, until=lambda job: job["finished"]):
        return eventually(lambda: until(found := self.get(job).json()) and found, 240)


@contextmanager
def serving(folder, *options, token=None):
    """The process, and a client for it."""
    command = [sys.executable, "-m", "structcheck", "serve", "--port", "0", "--jobs", "1"]
    command += [*options, *(["--token", token] if token else [])]
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    with subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as process:
        try:
            address = re.search(r"http://\S+", process.stdout.readline())[0]
            with Client(base_url=address, headers=headers, timeout=240, trust_env=False) as client:
                yield process, client
        finally:
            process.terminate()
