# One image for every part. Build it from the repository's root: docker build -f deploy/Dockerfile .
# The base may be any Debian-like image that has Python 3.11 or later with its venv module: --build-arg BASE=...
ARG BASE=python:3.11-slim

FROM ${BASE} AS build
RUN python3 -m venv /opt/stanchion
COPY deploy/locks/image.txt /source/
RUN /opt/stanchion/bin/pip install --no-cache-dir --require-hashes -r /source/image.txt
COPY pyproject.toml README.md /source/
COPY shared /source/shared
COPY services /source/services
RUN /opt/stanchion/bin/pip install --no-cache-dir --no-deps --no-build-isolation /source

FROM ${BASE}
COPY --from=build /opt/stanchion /opt/stanchion
RUN useradd --uid 10001 --no-create-home stanchion && install -d -m 700 -o stanchion -g stanchion /data
ENV PATH=/opt/stanchion/bin:$PATH STANCHION_DATA=/data MPLCONFIGDIR=/tmp/matplotlib NUMBA_CACHE_DIR=/data/compiled
USER 10001
WORKDIR /data
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["stanchion"]
CMD ["web", "--host", "0.0.0.0"]
