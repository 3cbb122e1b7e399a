# The benchmark, with a JDK so that HotSpot takes part:
#
#   docker build -t parker .
#   docker run --rm parker [benchmark flags]
#
# The tests:
#
#   docker build --target test .

# Needs Go, gcc, g++ and git.
ARG GO_IMAGE=golang:1.26-bookworm
# Needs a JDK in JDK_HOME and on the PATH, and a glibc no older than GO_IMAGE's.
ARG JDK_IMAGE=eclipse-temurin:25-jdk

FROM ${JDK_IMAGE} AS jdk

FROM ${GO_IMAGE} AS source
WORKDIR /src
COPY go.mod go.sum ./
RUN go mod download
COPY . .

FROM source AS test
ARG JDK_HOME=/opt/java/openjdk
COPY --from=jdk ${JDK_HOME} /opt/jdk
ENV JAVA_HOME=/opt/jdk PATH=/opt/jdk/bin:${PATH}
# Without java the comparisons with the JVM would be left out, and the tests would still pass.
RUN java -version && go test ./...

FROM source AS build
RUN go build -o /parker-bench ./bench

FROM jdk AS bench
COPY --from=build /parker-bench /usr/local/bin/parker-bench
USER 65534:65534
ENTRYPOINT ["parker-bench"]
