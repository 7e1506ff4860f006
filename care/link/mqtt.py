"""The live link between computers. Without a broker.json in the data folder it is never opened."""

import ssl
from collections import deque
from typing import Annotated, Literal

import msgspec
from msgspec import Meta, Struct

from care.home import load_settings
from care.link.messages import LARGEST_MESSAGE, Command, Message, Receipt, decode, encode
from devices.errors import LiftwellError

FILE = "broker.json"
THERAPIST = "therapist"
# No slash, plus or hash can get into a topic through a station's name.
LOGIN_PATTERN = r"^[A-Za-z0-9][A-Za-z0-9_-]{0,31}\Z"
ROOT = "liftwell/v1"
KEEP_ALIVE_S = 5
MOST_WAITING = 10_000


class Login(Struct):
    host: Annotated[str, Meta(min_length=1)]
    port: Annotated[int, Meta(ge=1, le=65535)]
    name: Annotated[str, Meta(pattern=LOGIN_PATTERN)]
    password: str
    authority: str  # The one certificate that is trusted, as PEM.
    format: Literal[1] = 1

    def tls(self) -> ssl.SSLContext:
        context = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        try:
            context.load_verify_locations(cadata=self.authority)
        except (ssl.SSLError, ValueError, TypeError):
            raise LiftwellError(
                "The broker's certificate is damaged; run 'liftwell join' with a fresh login file."
            ) from None
        return context


def saved_login() -> Login | None:
    return load_settings(FILE, Login)


class MqttLink:
    """A station sends up and hears down; the therapist hears every station, and answers one at a time."""

    def __init__(self, login: Login) -> None:
        import paho.mqtt.client as mqtt
        from paho.mqtt.enums import CallbackAPIVersion

        self.dropped = 0
        self.trouble = "Connecting to the broker"
        self._name, self._is_therapist = login.name, login.name == THERAPIST
        self._inbox: deque[tuple[str, bytes]] = deque(maxlen=MOST_WAITING)
        self._client = client = mqtt.Client(CallbackAPIVersion.VERSION2)
        client.username_pw_set(login.name, login.password)
        client.tls_set_context(login.tls())
        client.reconnect_delay_set(1, 2)
        client.connect_timeout = 2
        client.on_connect = lambda _client, _data, _flags, reason, _properties: self._connected(reason.is_failure)
        client.on_connect_fail = lambda *_: self._lost()
        client.on_disconnect = lambda *_: self._lost()
        client.on_message = lambda _client, _data, message: self._heard(
            message.topic, bytes(message.payload), message.retain
        )
        client.connect_async(login.host, login.port, KEEP_ALIVE_S)
        client.loop_start()

    def send(self, message: Message) -> None:
        """Nothing is queued through an outage: live values go stale, and deliveries are retried until confirmed."""
        if self._is_therapist:
            self._client.publish(f"{ROOT}/{message.station}/down", encode(message))
        else:
            self._client.publish(
                f"{ROOT}/{self._name}/up", encode(msgspec.structs.replace(message, station=self._name))
            )

    def collect(self) -> list[Message]:
        messages = []
        for _ in range(len(self._inbox)):
            station, payload = self._inbox.popleft()
            message = decode(payload)
            # The broker vouches for the topic, not for what a message claims.
            if message and message.station == station and isinstance(message, Command | Receipt) != self._is_therapist:
                messages.append(message)
            else:
                self.dropped += 1
        return messages

    def close(self) -> None:
        self._client.disconnect()
        self._client.loop_stop()

    def _connected(self, refused: bool) -> None:
        self.trouble = "The broker refused the login; join again with a fresh login file" if refused else ""
        self._client.subscribe(f"{ROOT}/+/up" if self._is_therapist else f"{ROOT}/{self._name}/down")

    def _lost(self) -> None:
        if "refused" not in self.trouble:
            self.trouble = "The broker cannot be reached"

    def _heard(self, topic: str, payload: bytes, retained: bool) -> None:
        self._inbox.append((topic.split("/")[2], b"" if retained or len(payload) > LARGEST_MESSAGE else payload))
