//! The page's side of the socket, for tests that need no browser.

use std::net::TcpStream;

use serde_json::{Value, json};
use tungstenite::client::IntoClientRequest;
use tungstenite::{Message, WebSocket};

use crate::support::{DEADLINE, Viewer};

pub struct Socket {
    socket: WebSocket<TcpStream>,
    last_id: u32,
    pub hello: Value,
    /// The pictures since the last call of [`Socket::draw`].
    pub patches: Vec<Patch>,
    /// The bytes that have come with replies.
    pub attached: Vec<u8>,
}

pub struct Patch {
    pub step: u32,
    pub rgba: Vec<u8>,
}

impl Socket {
    pub fn to(viewer: &Viewer) -> Self {
        let mut request = (viewer.url.replace("http:", "ws:") + "socket").into_client_request().unwrap();
        request.headers_mut().insert("Origin", format!("http://{}", viewer.host()).parse().unwrap());
        let stream = TcpStream::connect(viewer.host()).unwrap();
        stream.set_read_timeout(Some(DEADLINE)).unwrap();
        let (socket, _) = tungstenite::client(request, stream).unwrap();
        let mut socket =
            Self { socket, last_id: 0, hello: Value::Null, patches: Vec::new(), attached: Vec::new() };
        socket.hello = socket.receive();
        socket
    }

    /// The next message, which is null if it is binary.
    pub fn receive(&mut self) -> Value {
        match self.socket.read().unwrap() {
            Message::Binary(bytes) if bytes[..4] == [0; 4] => {
                self.attached.extend(&bytes[8..]);
                Value::Null
            }
            Message::Binary(bytes) => {
                let step = u32::from_le_bytes(bytes[8..12].try_into().unwrap());
                self.patches.push(Patch { step, rgba: bytes[20..].into() });
                Value::Null
            }
            Message::Close(frame) => json!({ "closed": frame.unwrap().reason.as_str() }),
            text => serde_json::from_str(text.to_text().unwrap()).unwrap(),
        }
    }

    pub fn send(&mut self, mut request: Value) -> u32 {
        self.last_id += 1;
        request["id"] = self.last_id.into();
        self.socket.send(Message::text(request.to_string())).unwrap();
        self.last_id
    }

    pub fn reply(&mut self, id: u32) -> Value {
        std::iter::repeat_with(|| self.receive()).find(|message| message["id"] == id).unwrap()
    }

    pub fn ask(&mut self, request: Value) -> Value {
        let id = self.send(request);
        self.reply(id)
    }

    /// Starts compiling for the interpreter.
    pub fn compile(&mut self, text: &str) -> u32 {
        self.send(json!({ "type": "compile", "text": text, "isFile": false, "engine": "interpreter" }))
    }

    /// Starts drawing frame 0.
    pub fn draw(&mut self, width: u32, height: u32, quality: &str) -> u32 {
        self.patches.clear();
        let frame = json!({
            "width": width, "height": height, "number": 0, "time": 0, "rate": 60,
            "mouse": [0, 0, 0, 0], "date": [2000, 0, 1, 0], "keys": [[], [], []],
        });
        self.send(json!({ "type": "draw", "frame": frame, "quality": quality, "replay": false }))
    }
}
