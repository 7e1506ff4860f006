"""A real Mosquitto on loopback, set up by the documented command."""

import os
import shutil
import socket
import subprocess
import time
from contextlib import ExitStack, closing

import msgspec
import pytest

from care.exercise.prescription import Drill, Prescription
from care.exercise.scenes import Scene
from care.exercise.session import Session
from care.link.messages import LARGEST_MESSAGE, Command, Status, encode
from care.link.mqtt import ROOT, Login, MqttLink
from care.records import history, patients
from care.records.database import Database
from care.sensor_choice import open_sensors
from care.station.station import Station
from monitor.live.desk import Desk
from tests.support import liftwell, need, refusal, wait_for

MOSQUITTO = shutil.which("mosquitto", path=os.environ["PATH"] + os.pathsep + "/usr/sbin")


class Clinic(ExitStack):
    def __init__(self, folder, monkeypatch):
        super().__init__()
        self.folder, self._monkeypatch = folder, monkeypatch
        with socket.create_server(("127.0.0.1", 0)) as probe:
            self.port = probe.getsockname()[1]
        where = ("--host", "127.0.0.1", "--listen", "127.0.0.1", "--port", self.port)
        assert liftwell("broker", folder / "broker", "one", *where).returncode == 0
        assert liftwell("broker", folder / "broker", "two", *where).returncode == 0
        self.start_broker()
        self.callback(self.stop_broker)

    def start_broker(self):
        self._broker = subprocess.Popen(
            [MOSQUITTO, "-c", self.folder / "broker/mosquitto.conf"], stderr=subprocess.DEVNULL
        )

    def stop_broker(self):
        self._broker.kill()
        self._broker.wait()

    def login(self, name):
        return msgspec.json.decode((self.folder / f"broker/logins/{name}.json").read_bytes(), type=Login)

    def link(self, name):
        link = self.enter_context(closing(MqttLink(self.login(name))))
        wait_for(lambda: not link.trouble)
        time.sleep(0.2)  # For its subscription.
        return link

    def computer(self, name):
        self._monkeypatch.setenv("LIFTWELL_HOME", str(self.folder / name))
        assert liftwell("join", self.folder / f"broker/logins/{name}.json").returncode == 0
        return self.enter_context(closing(Database()))

    def desk(self):
        desk = self.enter_context(closing(Desk(self.computer("therapist"))))
        wait_for(lambda: not desk.trouble)
        return desk

    def station(self, database, reps):
        session = Session(Prescription((Drill(sets=2, reps=reps),)), unattended=True)
        return Station(open_sensors(["sim"]), database, patients.find_or_add_patient(database, "Zoë #/+"), session)


@pytest.fixture
def clinic(tmp_path, monkeypatch):
    need(MOSQUITTO, "mosquitto")
    with Clinic(tmp_path, monkeypatch) as made:
        yield made


def only(desk):
    (watch,) = desk.watches.values()
    return watch


def run(station, desk, until):
    def step():
        station.step(station.now_s + 0.1)
        desk.refresh(time.monotonic())
        return until()

    return wait_for(step, 30)


def test_sessions_reach_the_therapist_exactly_once_through_an_outage(clinic):
    desk, at_home = clinic.desk(), clinic.computer("one")
    with closing(clinic.station(at_home, 1)) as station:
        run(station, desk, lambda: desk.by_need(0))
        clinic.stop_broker()
        stopped_s = time.monotonic()
        run(station, desk, lambda: only(desk).is_silent(time.monotonic()))
        assert time.monotonic() - stopped_s < 5
        run(station, desk, lambda: station.visit.session.ending)
    assert (history.sessions(desk.database), "cannot be reached" in desk.trouble) == ([], True)

    clinic.start_broker()
    with closing(clinic.station(at_home, 1000)) as station:
        for _ in range(2):
            run(station, desk, lambda: at_home.rows("SELECT 1 FROM sessions WHERE delivered"))
            at_home.rows("UPDATE sessions SET delivered = 0")  # As if the receipt had been lost.
        (arrived,) = history.sessions(desk.database)
        assert vars(arrived) == vars(history.sessions(at_home)[0])


def test_a_command_is_obeyed_once_and_an_old_one_not_at_all(clinic):
    desk, therapist = clinic.desk(), clinic.link("therapist")
    with closing(clinic.station(clinic.computer("one"), 100)) as station:
        session = station.visit.session
        run(station, desk, lambda: desk.by_need(0) and only(desk).status.t_s > 11)
        status = only(desk).status
        ease = Command(station="one", uid="0" * 8, run=status.run, seen_t_s=status.t_s, action="ease")
        stale = msgspec.structs.replace(ease, uid="1" * 8, action="stop", seen_t_s=0.0)
        for command in (ease, ease, stale, msgspec.structs.replace(ease, uid="2" * 8, action="stop", run="earlier")):
            therapist.send(command)
        time.sleep(0.3)
        uid = desk.command(*desk.watches, "pause")
        run(station, desk, lambda: uid in [obeyed.command for obeyed in only(desk).status.obeyed])
        assert (session.scene, session.plan.targets) == (Scene.PAUSED, [100, 70])


def test_a_station_can_neither_read_nor_command_nor_pose_as_another(clinic):
    therapist, one, two = (clinic.link(name) for name in ("therapist", "one", "two"))
    two._client.subscribe("#")
    two._client.subscribe(f"{ROOT}/one/up")
    time.sleep(0.2)
    status = Status(station="one", t_s=1.0, simulated=True)
    command = Command(station="one", uid="0" * 8, run="", seen_t_s=0, action="stop")
    two._client.publish(f"{ROOT}/one/down", encode(command))
    two._client.publish(f"{ROOT}/one/up", encode(status))
    for bad in (encode(status), b"\xff not json", b'{"type":"status"}'):
        two._client.publish(f"{ROOT}/two/up", bad)
    time.sleep(0.3)
    one.send(msgspec.structs.replace(status, t_s=2.0))
    assert [message.t_s for message in wait_for(therapist.collect)] == [2.0]
    assert (therapist.dropped, one.collect(), two.collect(), two.dropped) == (3, [], [], 0)
    therapist._heard(f"{ROOT}/two/up", b" " * (LARGEST_MESSAGE + 1), False)
    assert (therapist.collect(), therapist.dropped) == ([], 4)


@pytest.mark.filterwarnings("ignore:unclosed <ssl.SSLSocket")  # paho leaves a failed handshake to the collector.
def test_a_wrong_password_or_another_brokers_certificate_is_refused(clinic, tmp_path):
    clinic.link("one")
    liftwell("broker", tmp_path / "other", "one", "--host", "127.0.0.1")
    for change, words in (
        ({"password": "guess"}, "refused"),
        ({"authority": (tmp_path / "other/broker.crt").read_text()}, "cannot be reached"),
    ):
        with closing(MqttLink(msgspec.structs.replace(clinic.login("one"), **change))) as link:
            assert wait_for(lambda link=link, words=words: words in link.trouble)


@pytest.mark.parametrize("name", ["a/b", "#", "therapist", "x\n"])
def test_a_name_cannot_become_a_topic_pattern(tmp_path, name):
    assert "cannot name a station" in refusal("broker", tmp_path, name, "--host", "localhost")


def test_without_a_broker_nothing_uses_the_network(database, monkeypatch):
    families, real = [], socket.socket.__init__
    monkeypatch.setattr(
        socket.socket, "__init__", lambda self, *a, **k: real(self, *a, **k) or families.append(self.family)
    )
    patient = patients.find_or_add_patient(database, "Sample")
    with closing(Desk(database)) as desk, closing(Station(open_sensors(["sim"]), database, patient)) as station:
        run(station, desk, lambda: desk.by_need(0))
    assert not {socket.AF_INET, socket.AF_INET6} & set(families)
