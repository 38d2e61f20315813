/** Draws the ratings on which two AP tables differ. */
import { pageData } from "../lib/dom.js";
import { priority } from "../worksheet/model/derive.js";
import { picture } from "./picture.js";

const place = document.getElementById("picture");
if (place) {
  const { scale, first, second } = pageData("cells");
  const look = (...rating) => {
    const [one, other] = [first, second].map((cells) => priority({ scale, cells }, ...rating));
    if (one === other) return { letter: "", style: "is-same", title: one };
    return { letter: other, style: `ap-${other}`, title: `${one} → ${other}` };
  };
  place.append(picture(scale, look));
}
