"""Drives the page in headless Chromium."""
import os
import shutil

from selenium import webdriver
from selenium.webdriver.chrome.service import Service
from selenium.webdriver.common.by import By

from service import until

FLAGS = ["--headless", "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-sync",
         "--disable-background-networking", "--disable-component-update",
         "--disable-dev-shm-usage", "--window-size=1440,1200"]


class Page(webdriver.Chrome):
    def __init__(self):
        options = webdriver.ChromeOptions()
        options.binary_location = shutil.which("chromium") or shutil.which("chromium-browser")
        for flag in FLAGS + ["--no-sandbox"] * (os.geteuid() == 0):
            options.add_argument(flag)
        options.set_capability("goog:loggingPrefs", {"browser": "ALL"})
        super().__init__(service=Service(shutil.which("chromedriver")), options=options)

    def one(self, selector):
        return self.find_element(By.CSS_SELECTOR, selector)

    def all(self, selector):
        return self.find_elements(By.CSS_SELECTOR, selector)

    def shown(self, selector):
        until(lambda: self.one(selector).is_displayed(), 60)
        return self.one(selector)

    def upload(self, path):
        self.one("#file").send_keys(str(path))

    def await_drawing(self):
        self.shown("#result")
        until(lambda: self.all("#result[aria-busy=false] #graph canvas[aria-busy=false]"), 60)
        self.execute_async_script("requestAnimationFrame(() => setTimeout(arguments[0]))")

    def community_count(self):
        self.await_drawing()
        return int(self.one("#summary dd").text.replace(",", ""))

    def pixels(self, section):
        self.await_drawing()
        return self.execute_script("return arguments[0].toDataURL()", self.one(f"{section} canvas"))

    def emulate(self, width, height, scheme="light", scale=1):
        self.execute_cdp_cmd("Emulation.setDeviceMetricsOverride", {
            "width": width, "height": height, "deviceScaleFactor": scale, "mobile": False})
        self.execute_cdp_cmd("Emulation.setEmulatedMedia", {
            "features": [{"name": "prefers-color-scheme", "value": scheme}]})
