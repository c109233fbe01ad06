"""A phone in a sitting that draws nothing. It asks the server for all that a real one does, and notes when it came."""

import json
import threading
import time
from contextlib import suppress
from urllib.parse import urljoin

import httpx
from streamlit.proto.BackMsg_pb2 import BackMsg
from streamlit.proto.ForwardMsg_pb2 import ForwardMsg
from websockets.exceptions import ConnectionClosed
from websockets.sync.client import connect
from websockets.typing import Origin, Subprotocol


class StandIn:
    """`page` is all that the server sent for the latest screen, the last of it at the time `arrived`."""

    def __init__(self, url: str, link: str) -> None:
        self.url, self.client = url, httpx.Client(follow_redirects=True, trust_env=False, timeout=60)
        self.request = BackMsg()
        self.request.rerun_script.query_string = self.client.get(link).url.query.decode()
        cookies = "; ".join(f"{name}={value}" for name, value in self.client.cookies.items())
        self.socket = connect(
            f"{url.replace('http', 'ws', 1)}/_stcore/stream",
            origin=Origin(url),
            subprotocols=[Subprotocol("streamlit")],
            additional_headers={"Cookie": cookies},
            proxy=None,
        )
        self._redraw()
        threading.Thread(target=self._follow, daemon=True).start()

    def _follow(self) -> None:
        with suppress(httpx.TransportError, ConnectionClosed):  # the server stops at the end
            while True:
                if self.client.get(urljoin(self.url, self.beat)).status_code == 200:
                    self._redraw()

    def _redraw(self) -> None:
        self.socket.send(self.request.SerializeToString())
        page, asked = b"", self.request.rerun_script
        while True:
            sent = self.socket.recv()
            assert isinstance(sent, bytes)
            page, message = page + sent, ForwardMsg.FromString(sent)
            component = message.delta.new_element.bidi_component
            if component.component_name == "room_beat":
                self.beat = json.loads(component.json or component.mixed.json)["address"]
                asked.fragment_id = message.delta.fragment_id
            elif message.HasField("navigation"):
                asked.page_script_hash = message.navigation.page_script_hash
            elif message.HasField("page_info_changed"):
                asked.query_string = message.page_info_changed.query_string
            elif message.HasField("script_finished") and message.script_finished != ForwardMsg.FINISHED_EARLY_FOR_RERUN:
                self.page, self.arrived = page, time.time()
                return
