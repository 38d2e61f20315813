# One image for the web processes and the workers. docs/deployment.md describes it.
ARG BASE=python:3.11-slim-bookworm

FROM ${BASE} AS build
WORKDIR /source
COPY requirements.txt .
RUN python -m venv /opt/faultsheet && /opt/faultsheet/bin/pip install --no-cache-dir -r requirements.txt
COPY . .
RUN /opt/faultsheet/bin/pip install --no-cache-dir --no-deps .

FROM ${BASE}
# The fonts give PDF files Hanja, Chinese and Japanese.
RUN apt-get update \
    && apt-get install -y --no-install-recommends fonts-noto-cjk \
    && rm -rf /var/lib/apt/lists/* \
    && useradd --uid 10001 --user-group --home-dir /data --no-create-home --shell /usr/sbin/nologin faultsheet \
    && install -d -o faultsheet -g faultsheet -m 700 /data /backups
COPY --from=build /opt/faultsheet /opt/faultsheet
ENV PATH=/opt/faultsheet/bin:$PATH FAULTSHEET_DATA_DIR=/data PYTHONUNBUFFERED=1 LANG=C.UTF-8
USER 10001:10001
WORKDIR /data
EXPOSE 8000
HEALTHCHECK --interval=15s --timeout=10s --start-period=5m CMD ["faultsheet", "health"]
CMD ["faultsheet", "serve", "--host", "0.0.0.0"]
