"""A sitting in the browser: the room screen and the door, which are plain pages, and the parts of Streamlit's."""
