"""The web server, the Streamlit shell, and the widgets that pages share."""
