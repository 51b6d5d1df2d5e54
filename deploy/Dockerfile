# From the top of the repository: docker build -f deploy/Dockerfile -t strikelog .
FROM python:3.12 AS build
WORKDIR /source
COPY pyproject.toml setup.py README.md MANIFEST.in ./
COPY schemas schemas
COPY journal journal
COPY services services
RUN python -m venv /opt/strikelog && /opt/strikelog/bin/pip install --no-cache-dir .

FROM python:3.12-slim
COPY --from=build /opt/strikelog /opt/strikelog
ENV PATH=/opt/strikelog/bin:$PATH
RUN useradd --create-home strikelog
USER strikelog
WORKDIR /home/strikelog
ENTRYPOINT ["strikelog"]
CMD ["--help"]
